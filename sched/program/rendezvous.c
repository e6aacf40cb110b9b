/* Barriers and pthread_once: many threads wait for one moment, and then see all that led to it. */
#include <errno.h>
#include <pthread.h>

#include "sched/core/names.h"
#include "sched/core/sync.h"
#include "sched/core/trace.h"
#include "sched/memory/shadow.h"
#include "sched/program/program.h"

struct moment {
    const void *address;
    unsigned arrivals;
    unsigned holder;     /* who is to bring it about, or NO_THREAD */
    uint32_t reached_at; /* the step, or 0 */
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

    return (struct blame){.wanted =
                              mt_sched_format("%s %s", what, mt_sched_name_of(moment->address)),
                          .holder = moment->holder};
}

static void await(struct moment *moment, struct position at)
{
    static const struct guard guard = {.is_open = is_reached, .blame = blame};

    if (!moment->reached_at) {
        mt_sched_step(
            &(struct event){.kind = STEP_RESUME, .at = at, .guard = &guard, .subject = moment});
        TRACE_STEP("goes on");
    }
    clock_join(&now.current->clock, &moment->clock);
}

/* ---- Barriers. The count is kept in the pthread_barrier_t, so a constructor's init holds. ---- */

REPLACES int pthread_barrier_init(pthread_barrier_t *barrier,
                                  const pthread_barrierattr_t *attributes, unsigned count)
{
    (void)attributes;
    mt_sched_program_access(barrier, sizeof *barrier, true, CALLER);
    barrier->__align = count;
    return count ? 0 : EINVAL;
}

REPLACES int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    return now.current && place_at(barrier)->moment ? EBUSY : 0;
}

REPLACES int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    struct position at = CALLER;

    if (!now.current)
        mt_sched_refuse("pthread_barrier_wait before main", at);

    struct meeting_place *place = place_at(barrier);
    mt_sched_sync_step(STEP_SYNC, barrier, NULL, NULL, at);
    TRACE_STEP("arrives at %s", mt_sched_name_of(barrier));
    mt_sched_worked();

    struct moment *moment = place->moment = place->moment ?: new_moment(barrier, NO_THREAD);
    bool is_last = ++moment->arrivals == barrier->__align;
    release_into(&moment->clock);
    if (is_last) {
        moment->reached_at = now.result->steps;
        place->moment = NULL;
    }
    await(moment, at);
    return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

/* ---- Once ---- */

enum {
    ONCE_RUNNING = 1,
    ONCE_DONE = 2 /* as glibc marks it */
};

REPLACES int pthread_once(pthread_once_t *once, void (*routine)(void))
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_once, once, routine);

    struct meeting_place *place = place_at(once);
    mt_sched_sync_step(STEP_SYNC, once, NULL, NULL, at);
    TRACE_STEP("once %s", mt_sched_name_of(once));
    if (*once != PTHREAD_ONCE_INIT) {
        if (place->moment)
            await(place->moment, at);
        return 0;
    }
    place->moment = new_moment(once, now.current->id);
    *once = ONCE_RUNNING;
    routine();
    mt_sched_sync_step(STEP_SYNC, once, NULL, NULL, at);
    TRACE_STEP("once %s: done", mt_sched_name_of(once));
    *once = ONCE_DONE;
    release_into(&place->moment->clock);
    place->moment->reached_at = now.result->steps;
    return 0;
}
