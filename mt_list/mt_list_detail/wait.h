/* The default waits: spin a little, then yield, then sleep; and take turns under steady contention.
 * They decide only how long a thread pauses. Who gets a pointer in the end is up to claims.h. */
#ifndef MT_LIST_WAIT_H_
#define MT_LIST_WAIT_H_

#include <errno.h>

#include "clock.h"
#include "node.h"
#include "urgency.h"

#define MT_LIST_WAIT(attempt) mt_list_wait_(attempt)
#define MT_LIST_WAIT_HOLDING_(attempt) mt_list_wait_holding_(attempt)

/* Times are in nanoseconds. */
enum {
    MT_LIST_FIRST_SPIN_ = 200,    /* about as long as a running holder needs; it doubles */
    MT_LIST_SPINS_ = 7,           /* attempts that spin */
    MT_LIST_YIELDS_ = 16,         /* attempts that then yield, to a holder that was preempted */
    MT_LIST_SPIN_HOLDING_ = 4000, /* lets the scan ahead get clear of this one's cache lines */
    MT_LIST_YIELDS_HOLDING_ = 256,

    MT_LIST_PATIENCE_ = 300000, /* after which a call is starving */
    MT_LIST_LEASE_ = 10000000,  /* and overdue */

    MT_LIST_BREAK_EVEN_ = 5000, /* threads that collide more often get more done one at a time */
    MT_LIST_HOT_ = 20000,
    MT_LIST_HOTTEST_ = 35000,
    MT_LIST_SHORTEST_REST_ = 12500,
    MT_LIST_LONGEST_REST_ = 400000,
    MT_LIST_CREDIT_ = 32
};

/* What a thread remembers of its collisions. */
struct mt_list_pace_ {
    uint64_t wait_began, spin_ended;
    int32_t heat;    /* by how much the latest gaps between them fell short of break-even, in all */
    uint32_t rest;   /* its last, or 0 if it has cooled down since */
    uint32_t credit; /* collisions that it may sit out before it rests again */
};

/* Weak, so that a thread has one in all translation units. */
extern __thread struct mt_list_pace_ mt_list_pace_;
__attribute__((__weak__)) __thread struct mt_list_pace_ mt_list_pace_;

/* ---- Ways to pause ---- */

/* Colliding threads must not wait alike, so each one's stream depends on its own address. */
static inline uint32_t mt_list_random_(void)
{
    static __thread uint64_t state;

    state = state * 6364136223846793005U + ((uintptr_t)&state | 1);
    return (uint32_t)(((state ^ (state >> 29)) * 0x9e3779b97f4a7c15U) >> 32);
}

/* For between half of that time and all of it. The count ends it if the clock stands still. */
static inline void mt_list_spin_(uint32_t most)
{
    uint32_t length = most - mt_list_random_() % (most / 2), pauses = length;
    uint64_t began = mt_list_now_();

    do
        mt_list_pause_();
    while ((mt_list_pace_.spin_ended = mt_list_now_()) - began < length && --pauses);
}

#ifdef _HAPROXY_LIST_T_H
/* HAProxy's watchdog counts a thread's CPU time, so a sleep would hide a deadlock from it. */
static inline void mt_list_sleep_(unsigned microseconds)
{
    mt_list_spin_(1000 * microseconds);
    mt_list_yield_();
}
#else
/* Yielding never reaches a holder of lower priority; sleeping does. */
static inline void mt_list_sleep_(unsigned microseconds)
{
    int state;

    /* Cancelled here, the caller would leave links cut for ever. */
    mt_list_set_cancel_state_(MT_LIST_CANCEL_DISABLE_, &state);
    mt_list_usleep_(microseconds);
    mt_list_set_cancel_state_(state, &state);
}
#endif

/* Gives up the CPU for the nth time in one wait: by yielding at first, then by ever longer naps. */
static inline void mt_list_stand_aside_(unsigned nth, unsigned yields)
{
    int saved_errno = errno;

    if (nth < yields)
        mt_list_yield_();
    else
        mt_list_sleep_(1 + mt_list_random_() % (32U << (nth - yields < 5 ? nth - yields : 5)));
    errno = saved_errno;
}

/* ---- Taking turns ----
 *
 * A stray collision costs one short spin. When they come thick and fast, every call is paying for
 * cache lines, so a thread rests and lets another keep them. It comes back with credit, which the
 * other has lost by running undisturbed: so it is the other that rests next. */

static inline void mt_list_note_collision_(void)
{
    struct mt_list_pace_ *pace = &mt_list_pace_;
    uint64_t gap = (pace->wait_began = mt_list_now_()) - pace->spin_ended;

    /* One long gap may be this thread's turn, so it cools no more than a few short ones. */
    pace->heat +=
        MT_LIST_BREAK_EVEN_ -
        (gap < (uint64_t)3 * MT_LIST_BREAK_EVEN_ ? (int32_t)gap : 3 * MT_LIST_BREAK_EVEN_);
    if (pace->heat > MT_LIST_HOTTEST_)
        pace->heat = MT_LIST_HOTTEST_;
    if (pace->heat < 0 || gap > MT_LIST_LEASE_) {
        pace->heat = 0;
        pace->rest = 0;
    }
    pace->credit = pace->credit && gap < pace->rest / 4 ? pace->credit - 1 : 0;
}

MT_LIST_OUT_OF_LINE_ int mt_list_rest_if_due_(void)
{
    struct mt_list_pace_ *pace = &mt_list_pace_;

    if (pace->heat < MT_LIST_HOT_ || pace->credit)
        return 0;
    if (pace->rest < MT_LIST_LONGEST_REST_)
        pace->rest = pace->rest ? 2 * pace->rest : (uint32_t)MT_LIST_SHORTEST_REST_;
    mt_list_spin_(pace->rest);
    pace->credit = MT_LIST_CREDIT_;
    return 1;
}

/* ---- The waits ---- */

MT_LIST_OUT_OF_LINE_ void mt_list_wait_(unsigned attempt)
{
    if (attempt == 0) {
        mt_list_note_collision_();
        if (mt_list_rest_if_due_())
            return;
    }
    if (attempt < MT_LIST_SPINS_)
        mt_list_spin_((uint32_t)MT_LIST_FIRST_SPIN_ << attempt);
    else
        mt_list_stand_aside_(attempt - MT_LIST_SPINS_, MT_LIST_YIELDS_);
}

/* Whoever is behind this thread waits as long as it does, so it neither rests nor sleeps soon. */
MT_LIST_OUT_OF_LINE_ void mt_list_wait_holding_(unsigned attempt)
{
    if (attempt == 0) {
        mt_list_note_collision_();
        mt_list_spin_(MT_LIST_SPIN_HOLDING_);
    } else {
        mt_list_stand_aside_(attempt - 1, MT_LIST_YIELDS_HOLDING_);
    }
}

/* It takes attempts as well as time: a thread that was merely preempted has not been losing. */
static inline enum mt_list_urgency_ mt_list_urgency_of_wait_(unsigned attempt)
{
    uint64_t waited = attempt > MT_LIST_SPINS_ ? mt_list_now_() - mt_list_pace_.wait_began : 0;

    if (waited > MT_LIST_LEASE_ && attempt > MT_LIST_SPINS_ + MT_LIST_YIELDS_)
        return MT_LIST_OVERDUE_;
    return waited > MT_LIST_PATIENCE_ ? MT_LIST_STARVING_ : MT_LIST_PATIENT_;
}

#endif
