/* Barriers and pthread_once: many threads wait for one moment, and then see all that led to it. */
#include <errno.h>
#include <pthread.h>

#include "sched/memory/shadow.h"
#include "sched/program/abi/accesses.h"
#include "sched/sync/sync.h"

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

    return (struct blame){.wanted = PHRASE("{} {}", what, OBJECT(moment->address)),
                          .holder = moment->holder};
}

static void await(struct moment *moment, struct position at)
{
    static const struct guard guard = {.is_open = is_reached, .blame = blame};

    if (!moment->reached_at) {
        mt_sched_step(
            mt_sched_running,
            &(struct event){.kind = STEP_RESUME, .at = at, .guard = &guard, .subject = moment});
        TRACE_STEP(mt_sched_running, "goes on");
    }
    clock_join(&mt_sched_running->clock, &moment->clock);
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
    return mt_sched_running && place_at(barrier)->moment ? EBUSY : 0;
}

REPLACES int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    struct position at = CALLER;

    if (!mt_sched_running)
        mt_sched_refuse("pthread_barrier_wait before main", at);

    struct meeting_place *place = place_at(barrier);
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, barrier, NULL, NULL, at);
    TRACE_STEP(mt_sched_running, "arrives at {}", OBJECT(barrier));
    mt_sched_worked(mt_sched_running);

    struct moment *moment = place->moment = place->moment ?: new_moment(barrier, NO_THREAD);
    bool is_last = ++moment->arrivals == barrier->__align;
    release_into(mt_sched_running, &moment->clock);
    if (is_last) {
        moment->reached_at = steps_so_far(mt_sched_running);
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
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, once, NULL, NULL, at);
    TRACE_STEP(mt_sched_running, "once {}", OBJECT(once));
    if (*once != PTHREAD_ONCE_INIT) {
        if (place->moment)
            await(place->moment, at);
        return 0;
    }
    place->moment = new_moment(once, mt_sched_running->id);
    *once = ONCE_RUNNING;
    routine();
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, once, NULL, NULL, at);
    TRACE_STEP(mt_sched_running, "once {}: done", OBJECT(once));
    *once = ONCE_DONE;
    release_into(mt_sched_running, &place->moment->clock);
    place->moment->reached_at = steps_so_far(mt_sched_running);
    return 0;
}
