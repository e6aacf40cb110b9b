/* Barriers and pthread_once: many threads wait for one moment, and then see all that led to it. */
#include <pthread.h>

#include "sched/memory/shadow.h"
#include "sched/program/cxx/unwinding.h"
#include "sched/program/pthread/lives.h"
#include "sched/program/pthread/threads.h"
#include "sched/sync/sync.h"

struct moment {
    const void *address;
    unsigned arrivals, latest;     /* how many threads, and which */
    unsigned holder;               /* who is to bring it about, or NO_THREAD */
    uint32_t begun_at, reached_at; /* steps, or 0 */
    struct clock clock;
};

struct meeting_place {
    struct object object;
    struct moment *moment;
};

static struct meeting_place *place_at(const void *address)
{
    static const struct object_type type = {sizeof(struct meeting_place)};

    return shadow_object(address, &type);
}

static struct moment *new_moment(const void *address, unsigned holder)
{
    struct moment *moment = arena_allocate(sizeof *moment);

    *moment = (struct moment){.address = address, .holder = holder};
    return moment;
}

static bool is_reached(struct thread *waiter)
{
    const struct moment *moment = waiter->pending.subject;

    waiter->enabled_by = moment->reached_at;
    return moment->reached_at;
}

static struct blame blame(const struct thread *waiter)
{
    const struct moment *moment = waiter->pending.subject;
    const char *what = moment->holder == NO_THREAD ? "the others at barrier" : "the routine of";

    return (struct blame){.wanted = PHRASE("{} {}", what, OBJECT(moment->address)),
                          .holder = moment->holder};
}

static void await(struct moment *moment, struct position at)
{
    static const struct guard guard = {.is_open = is_reached, .blame = blame};

    if (!moment->reached_at)
        mt_sched_wait(&(struct wait){moment->address, &guard, moment, .at = at});
    clock_join(&mt_sched_running->clock, &moment->clock);
}

/* ---- Barriers ---- */

/* How glibc's pthread_barrier_init leaves one. */
struct barrier {
    unsigned unused[2], count;
    int shared;
};

#define BARRIER ((const struct barrier *)barrier)

static unsigned user(const void *barrier)
{
    const struct moment *moment = place_at(barrier)->moment;

    return moment ? moment->latest : NO_THREAD;
}

static const struct species barriers = {"barrier", user, sizeof(pthread_barrier_t)};

REPLACES int pthread_barrier_init(pthread_barrier_t *barrier,
                                  const pthread_barrierattr_t *attributes, unsigned count)
{
    mt_sched_begin_life(&barriers, barrier, CALLER);
    return REAL(pthread_barrier_init)(barrier, attributes, count);
}

REPLACES int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    PASS_IF_SHARED(BARRIER->shared, pthread_barrier_destroy, barrier);
    mt_sched_end_life(&barriers, barrier, CALLER);
    return 0;
}

static int wait_at_barrier(pthread_barrier_t *barrier, struct position at)
{
    PASS_IF_SHARED(BARRIER->shared, pthread_barrier_wait, barrier);

    struct thread *self = mt_sched_running;
    struct meeting_place *place = place_at(barrier);
    mt_sched_sync_event(
        self, &(struct event){
                  .kind = STEP_SYNC, .is_arrival = true, .size = 1, .address = barrier, .at = at});
    TRACE_STEP(self, "arrives at {}", OBJECT(barrier));
    mt_sched_check_alive(&barriers, barrier, "waits at", at);
    mt_sched_worked(self);

    struct moment *moment = place->moment = place->moment ?: new_moment(barrier, NO_THREAD);
    bool is_last = ++moment->arrivals == BARRIER->count;
    moment->latest = self->id;
    moment->begun_at = moment->begun_at ?: steps_so_far(self);
    self->arrival = (struct arrival){moment->begun_at, BARRIER->count - moment->arrivals};
    release_into(self, &moment->clock);
    if (is_last) {
        moment->reached_at = steps_so_far(self);
        place->moment = NULL;
    }
    await(moment, at);
    return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

/* The overlay's <pthread.h> turns pthread_barrier_wait into these two. */
int mt_sched_barrier_wait_(pthread_barrier_t *barrier)
{
    return wait_at_barrier(barrier, CALLER);
}

int mt_sched_barrier_result_(int result)
{
    if (mt_sched_running)
        mt_sched_running->execution->plan.result->last_arrival_matters = true;
    return result;
}

REPLACES int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    return mt_sched_barrier_result_(wait_at_barrier(barrier, CALLER));
}

/* ---- Once ---- */

enum {
    ONCE_RUNNING = 1,
    ONCE_DONE = 2 /* as glibc marks it */
};

struct once_call {
    pthread_once_t *once;
    pthread_once_t outcome; /* it stays PTHREAD_ONCE_INIT if the routine does not return */
    struct position at;
};

static void end_routine(void *argument)
{
    const struct once_call *call = argument;
    struct moment *moment = place_at(call->once)->moment;

    mt_sched_sync_step(mt_sched_running, STEP_SYNC, call->once, NULL, NULL, call->at);
    TRACE_STEP(mt_sched_running, "once {}: {}", OBJECT(call->once),
               call->outcome ? "done" : "left undone");
    *call->once = call->outcome;
    release_into(mt_sched_running, &moment->clock);
    moment->reached_at = steps_so_far(mt_sched_running);
}

/* By an exception, as from std::call_once. */
static void leave_routine(void *call)
{
    mt_sched_drop_cleanup();
    end_routine(call);
}

/* Returns true if the routine is for the caller to run. */
static bool claim(pthread_once_t *once, struct position at)
{
    struct meeting_place *place = place_at(once);

    for (;;) {
        mt_sched_sync_step(mt_sched_running, STEP_SYNC, once, NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "once {}", OBJECT(once));

        struct moment *moment = place->moment;
        if (*once == PTHREAD_ONCE_INIT) {
            if (moment) /* an earlier run, which did not return */
                clock_join(&mt_sched_running->clock, &moment->clock);
            place->moment = new_moment(once, mt_sched_running->id);
            *once = ONCE_RUNNING;
            return true;
        }
        if (moment)
            await(moment, at);
        if (!moment || (*once == ONCE_DONE && place->moment == moment))
            return false;
    }
}

REPLACES int pthread_once(pthread_once_t *once, void (*routine)(void))
{
    struct once_call call = {once, PTHREAD_ONCE_INIT, CALLER};

    PASS_IF_OUTSIDE(pthread_once, once, routine);
    if (claim(once, call.at)) {
        pthread_cleanup_push(end_routine, &call);
        mt_sched_call_guarded(routine, leave_routine, &call);
        call.outcome = ONCE_DONE;
        pthread_cleanup_pop(true);
    }
    return 0;
}
