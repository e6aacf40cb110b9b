/* The default waits: spin a little, then yield, then sleep. */
#ifndef MT_LIST_WAIT_H_
#define MT_LIST_WAIT_H_

#include <errno.h>

#include "libc.h"

#define MT_LIST_WAIT(attempt) mt_list_wait_(attempt)
#define MT_LIST_WAIT_HOLDING_(attempt) mt_list_wait_holding_(attempt)

#define MT_LIST_OUT_OF_LINE_ static __attribute__((__noinline__, __cold__, __unused__))

enum {
    MT_LIST_SHORTEST_SPIN_ = 8,  /* pauses: about as long as a running holder needs */
    MT_LIST_HIGHEST_LEVEL_ = 8,  /* how often that may double */
    MT_LIST_SPINS_ = 5,          /* attempts that spin */
    MT_LIST_YIELDS_ = 16,        /* attempts that then yield, to a holder that was preempted */
    MT_LIST_SPIN_HOLDING_ = 192, /* lets the scan ahead get clear of this one's cache lines */
    MT_LIST_YIELDS_HOLDING_ = 256
};

static inline void mt_list_pause_(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory"); /* yield is a no-op on most cores; isb takes a while */
#else
    __asm__ volatile("" ::: "memory");
#endif
}

/* Colliding threads must not wait alike, so each one's stream depends on its own address. */
static inline uint32_t mt_list_random_(void)
{
    static __thread uint64_t state;

    state = state * 6364136223846793005U + ((uintptr_t)&state | 1);
    return (uint32_t)(((state ^ (state >> 29)) * 0x9e3779b97f4a7c15U) >> 32);
}

#ifdef _HAPROXY_LIST_T_H
/* HAProxy's watchdog counts a thread's CPU time, so a sleep would hide a deadlock from it. */
static inline void mt_list_sleep_(unsigned microseconds)
{
    for (unsigned n = 32 * microseconds; n; n--)
        mt_list_pause_();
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

static inline void mt_list_spin_(uint32_t most)
{
    for (uint32_t n = most - mt_list_random_() % (most / 2); n; n--)
        mt_list_pause_();
}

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

/* The spin's length outlasts the call: it halves with each new wait, and grows fourfold with each
 * retry that fails. So a stray collision costs little, while under steady contention the winner
 * keeps the cache lines for thousands of calls. */
MT_LIST_OUT_OF_LINE_ void mt_list_wait_(unsigned attempt)
{
    static __thread unsigned level;

    if (attempt >= MT_LIST_SPINS_) {
        mt_list_stand_aside_(attempt - MT_LIST_SPINS_, MT_LIST_YIELDS_);
        return;
    }
    if (attempt > 0)
        level = level + 2 < MT_LIST_HIGHEST_LEVEL_ ? level + 2 : (unsigned)MT_LIST_HIGHEST_LEVEL_;
    else if (level > 0)
        level--;
    mt_list_spin_((uint32_t)MT_LIST_SHORTEST_SPIN_ << level);
}

/* For a scan, which waits with a link held. Whoever is behind it waits as long as it does, so it
 * neither spins long nor sleeps soon. No crowd forms: only one scan can be at each link. */
MT_LIST_OUT_OF_LINE_ void mt_list_wait_holding_(unsigned attempt)
{
    if (attempt == 0)
        mt_list_spin_(MT_LIST_SPIN_HOLDING_);
    else
        mt_list_stand_aside_(attempt - 1, MT_LIST_YIELDS_HOLDING_);
}

#endif
