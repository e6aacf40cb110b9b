#include "sched/core/sync.h"

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/memory/races.h"
#include "sched/memory/wide.h"

/* To the race detector it is a read, so that it races with a free or a plain write. */
static void touch(const void *object, struct position at)
{
    struct granule *granule = shadow_live_granule(object, 1, at);

    mt_sched_peek(object, 1); /* a bad pointer should fault, as it would in the library */
    if (now.plan.settings.races)
        check_atomic_race(granule, object, 1, false, ORDER_OF_A_LOCK, at);
}

void mt_sched_sync_step(enum step_kind kind, const void *object, const struct guard *guard,
                        void *subject, struct position at)
{
    mt_sched_step(&(struct event){
        .kind = kind, .size = 1, .address = object, .at = at, .guard = guard, .subject = subject});
    touch(object, at);

    /* Code that we cannot see may have done its work under this lock. */
    if (now.plan.subject->sees_all_memory)
        mt_sched_looked(&now.progress.changes, at.line + (uintptr_t)object + kind);
    else
        mt_sched_changed(0);
}

void mt_sched_wait_a_while(const void *object, struct position at)
{
    mt_sched_paused(true);
    mt_sched_step(&(struct event){.kind = STEP_RETRY, .size = 1, .address = object, .at = at});
    TRACE_STEP("looks again at %s", mt_sched_name_of(object));
}

/* ---- Threads ---- */

void mt_sched_thread_yield(struct position at)
{
    static const uint32_t unchanging;

    mt_sched_paused(false);
    mt_sched_looked(&unchanging, at.line);
    mt_sched_step(&(struct event){
        .kind = STEP_YIELD, .splits_unseen_code = !now.plan.subject->sees_all_memory, .at = at});
    TRACE_STEP("yield");
}

static bool has_finished(struct thread *joiner)
{
    const struct thread *other = joiner->pending.subject;

    if (other->finished)
        joiner->enabled_by = other->last_step;
    return other->finished;
}

static struct blame blame_joined(const struct thread *joiner)
{
    const struct thread *other = joiner->pending.subject;

    return (struct blame){.wanted = mt_sched_format("T%u to end", other->id), .holder = other->id};
}

void mt_sched_thread_join(struct thread *other, struct position at)
{
    static const struct guard guard = {.is_open = has_finished, .blame = blame_joined};

    mt_sched_step(
        &(struct event){.kind = STEP_RESUME, .at = at, .guard = &guard, .subject = other});
    clock_join(&now.current->clock, &other->clock);
    now.joined_count += !other->joined;
    other->joined = true;
    TRACE_STEP("join T%u", other->id);
}

/* ---- Mutexes ---- */

struct mutex {
    struct object object;
    const struct thread *owner;
    struct position locked_at;
    struct clock released;
    uint32_t unlocks;
};

static struct mutex *mutex_at(const void *address)
{
    static const struct object_type type = {sizeof(struct mutex)};

    return shadow_object(address, &type);
}

void mt_sched_mutex_reset(const void *mutex)
{
    mutex_at(mutex)->owner = NULL;
}

unsigned mt_sched_mutex_owner(const void *mutex)
{
    const struct thread *owner = mutex_at(mutex)->owner;

    return owner ? owner->id : NO_THREAD;
}

static bool is_unlocked(struct thread *locker)
{
    return !((const struct mutex *)locker->pending.subject)->owner;
}

static struct blame blame_owner(const struct thread *locker)
{
    const struct mutex *mutex = locker->pending.subject;

    return (struct blame){mt_sched_format("mutex %s", mt_sched_name_of(mutex->object.address)),
                          mutex->owner->id, HELD_AS_LOCK, mutex->locked_at};
}

static bool take(struct mutex *mutex, struct position at)
{
    if (mutex->owner)
        return false;
    mutex->owner = now.current;
    mutex->locked_at = at;
    clock_join(&now.current->clock, &mutex->released);
    return true;
}

void mt_sched_mutex_lock(const void *mutex, struct position at)
{
    static const struct guard guard = {.is_open = is_unlocked, .blame = blame_owner};
    struct mutex *state = mutex_at(mutex);

    mt_sched_sync_step(STEP_ACQUIRE, mutex, &guard, state, at);
    take(state, at);
    TRACE_STEP("lock %s", mt_sched_name_of(mutex));
}

bool mt_sched_mutex_try_lock(const void *mutex, struct position at)
{
    struct mutex *state = mutex_at(mutex);

    mt_sched_step(&(struct event){.kind = STEP_SYNC, .size = 1, .address = mutex, .at = at});
    touch(mutex, at);

    bool taken = take(state, at);
    if (!taken)
        mt_sched_looked(&state->unlocks, at.line);
    TRACE_STEP("try_lock %s: %s", mt_sched_name_of(mutex), taken ? "taken" : "busy");
    return taken;
}

void mt_sched_mutex_unlock(const void *mutex, struct position at)
{
    struct thread *self = now.current;
    struct mutex *state = mutex_at(mutex);

    mt_sched_sync_step(STEP_RELEASE, mutex, NULL, NULL, at);
    TRACE_STEP("unlock %s", mt_sched_name_of(mutex));
    if (state->owner != self)
        mt_sched_fail_as(FAILURE_MISUSE, at, "T%u unlocks mutex %s at %s, but does not hold it.",
                         self->id, mt_sched_name_of(mutex), mt_sched_where(at));
    state->owner = NULL;
    state->unlocks++;
    release_into(&state->released);
}

/* ---- Condition variables. They order nothing: their mutex does. ---- */

struct cond {
    struct object object;
    struct thread_set waiters;
};

static struct cond *cond_at(const void *address)
{
    static const struct object_type type = {sizeof(struct cond)};

    return shadow_object(address, &type);
}

static bool was_woken(struct thread *waiter)
{
    const struct cond *cond = waiter->pending.subject;

    waiter->enabled_by = waiter->woken_by;
    return !set_has(&cond->waiters, waiter->id);
}

static struct blame blame_nobody(const struct thread *waiter)
{
    const struct cond *cond = waiter->pending.subject;

    return (struct blame){
        .wanted = mt_sched_format("a signal on %s", mt_sched_name_of(cond->object.address)),
        .holder = NO_THREAD};
}

bool mt_sched_cond_wait(const void *cond, const void *mutex, bool may_wake_spuriously,
                        unsigned chances, struct position at)
{
    static const struct guard guard = {.is_open = was_woken, .blame = blame_nobody};
    struct cond *state = cond_at(cond);

    mt_sched_sync_step(STEP_SYNC, cond, NULL, NULL, at);
    set_add(&state->waiters, now.current->id);
    TRACE_STEP("wait on %s", mt_sched_name_of(cond));

    bool spurious = may_wake_spuriously && now.plan.settings.spurious_wake_ups &&
                    mt_sched_ask(&(struct question){.kind = QUESTION_WAKE, .count = 2});
    mt_sched_mutex_unlock(mutex, at);
    if (spurious || chances != NO_DEADLINE) {
        for (unsigned left = spurious ? 1 : chances; left--;) {
            mt_sched_wait_a_while(cond, at);
            if (!set_has(&state->waiters, now.current->id))
                break;
        }
    } else {
        mt_sched_step(
            &(struct event){.kind = STEP_RESUME, .at = at, .guard = &guard, .subject = state});
    }

    bool signalled = !set_has(&state->waiters, now.current->id);
    set_remove(&state->waiters, now.current->id);
    if (signalled)
        TRACE_STEP("wakes");
    else
        TRACE_ROW(ROW_NOTE, at, "%s", spurious ? "wakes spuriously" : "times out");
    mt_sched_mutex_lock(mutex, at);
    return signalled || spurious;
}

void mt_sched_cond_wake(const void *cond, bool all, struct position at)
{
    struct thread_set *waiters = &cond_at(cond)->waiters;

    mt_sched_sync_step(STEP_SYNC, cond, NULL, NULL, at);

    struct thread_set woken = *waiters;
    unsigned count = set_count(waiters);
    if (!all && count > 1) {
        unsigned index = mt_sched_ask(&(struct question){.kind = QUESTION_WAKE, .count = count});

        woken = set_of(set_nth(waiters, index));
    }
    *waiters = set_minus(*waiters, woken);

    const char *names = count ? "" : " nobody";
    FOR_EACH_THREAD (id, &woken) {
        thread_at(id)->woken_by = now.result->steps;
        if (now.tracing)
            names = mt_sched_format("%s T%u", names, id);
    }
    TRACE_STEP("%s %s: wakes%s", all ? "broadcast" : "signal", mt_sched_name_of(cond), names);
}
