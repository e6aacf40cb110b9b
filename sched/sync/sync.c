#include "sched/sync/sync.h"

#include "sched/memory/races.h"
#include "sched/memory/seq_cst.h"
#include "sched/memory/wide.h"

/* To the race detector it is a read, so that it races with a free or a plain write. */
static void touch(struct thread *self, const void *object, struct position at)
{
    struct granule *granule = shadow_live_granule(self, object, 1, at);

    mt_sched_peek(object, 1); /* a bad pointer should fault, as it would in the library */
    if (settings_of(self)->races)
        check_atomic_race(self, granule, object, 1, false, ORDER_OF_A_LOCK, at);
}

void mt_sched_sync_event(struct thread *self, const struct event *event)
{
    const void *object = (const void *)event->address;
    struct position at = event->at;

    mt_sched_step(self, event);
    touch(self, object, at);

    /* Code that we cannot see may have done its work under this lock. */
    if (front_end_of(self)->sees_all_memory)
        mt_sched_looked(self, any_change(self), at.line + (uintptr_t)object + event->kind);
    else
        mt_sched_changed(self, 0);
}

void mt_sched_sync_step(struct thread *self, enum step_kind kind, const void *object,
                        const struct guard *guard, void *subject, struct position at)
{
    mt_sched_sync_event(self, &(struct event){.kind = kind,
                                              .size = 1,
                                              .address = object,
                                              .at = at,
                                              .guard = guard,
                                              .subject = subject});
}

bool mt_sched_wakes_spuriously(struct thread *self)
{
    return settings_of(self)->spurious_wake_ups &&
           mt_sched_ask(&(struct question){
               .asker = self, .kind = QUESTION_WAKE, .count = 2, .is_spurious_wake_up = true});
}

void mt_sched_wake_spuriously(struct thread *self, const void *object, struct position at)
{
    mt_sched_backs_off(self, true);
    mt_sched_step(self,
                  &(struct event){.kind = STEP_RETRY, .size = 1, .address = object, .at = at});
    TRACE_STEP(self, "wakes spuriously");
}

/* ---- Threads ---- */

void mt_sched_thread_yield(struct thread *self, struct position at)
{
    static const uint32_t unchanging;

    mt_sched_backs_off(self, false);
    mt_sched_looked(self, &unchanging, at.line);
    mt_sched_step(self, &(struct event){.kind = STEP_YIELD,
                                        .splits_unseen_code = !front_end_of(self)->sees_all_memory,
                                        .at = at});
    TRACE_STEP(self, "yield");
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

    return (struct blame){.wanted = PHRASE("T{} to end", other->id), .holder = other->id};
}

const struct guard mt_sched_join_guard = {.is_open = has_finished, .blame = blame_joined};

void mt_sched_thread_join(struct thread *self, struct thread *other, struct position at)
{
    mt_sched_step(
        self, &(struct event){
                  .kind = STEP_RESUME, .at = at, .guard = &mt_sched_join_guard, .subject = other});
    mt_sched_finish_join(self, other);
}

void mt_sched_finish_join(struct thread *self, struct thread *other)
{
    clock_join(&self->clock, &other->clock);
    self->execution->joined_count += !other->joined;
    other->joined = true;
    TRACE_STEP(self, "join T{}", other->id);
}

/* ---- Mutexes ---- */

struct mutex {
    struct object object;
    const struct thread *owner;
    struct position locked_at;
    struct clock released;
    uint32_t unlocks;
};

struct mutex *mt_sched_mutex_at(const void *address)
{
    static const struct object_type type = {sizeof(struct mutex)};

    return shadow_object(address, &type);
}

void mt_sched_mutex_reset(const void *mutex)
{
    mt_sched_mutex_at(mutex)->owner = NULL;
}

unsigned mt_sched_mutex_owner(const void *mutex)
{
    const struct thread *owner = mt_sched_mutex_at(mutex)->owner;

    return owner ? owner->id : NO_THREAD;
}

static bool is_unlocked(struct thread *locker)
{
    return !((const struct mutex *)locker->pending.subject)->owner;
}

static struct blame blame_owner(const struct thread *locker)
{
    const struct mutex *mutex = locker->pending.subject;

    return (struct blame){PHRASE("mutex {}", OBJECT(mutex->object.address)), mutex->owner->id,
                          HELD_AS_LOCK, mutex->locked_at};
}

static bool take(struct thread *self, struct mutex *mutex, struct position at)
{
    if (mutex->owner)
        return false;
    mutex->owner = self;
    mutex->locked_at = at;
    TRACE_HOLD(self, mutex->object.address, at);
    clock_join(&self->clock, &mutex->released);
    return true;
}

const struct guard mt_sched_mutex_guard = {.is_open = is_unlocked, .blame = blame_owner};

void mt_sched_mutex_lock(struct thread *self, const void *mutex, struct position at)
{
    struct mutex *state = mt_sched_mutex_at(mutex);

    mt_sched_sync_step(self, STEP_ACQUIRE, mutex, &mt_sched_mutex_guard, state, at);
    take(self, state, at);
    TRACE_STEP(self, "lock {}", OBJECT(mutex));
}

bool mt_sched_mutex_attempt(struct thread *self, struct mutex *state, const struct guard *guard,
                            struct position at)
{
    const void *mutex = (const void *)state->object.address;

    mt_sched_step(self, &(struct event){.kind = STEP_SYNC,
                                        .size = 1,
                                        .address = mutex,
                                        .at = at,
                                        .guard = guard,
                                        .subject = state});
    touch(self, mutex, at);

    bool taken = take(self, state, at);
    if (!taken) {
        mt_sched_looked(self, &state->unlocks, at.line);
        mt_sched_seq_cst_glimpse(self);
    }
    TRACE_STEP(self, "try_lock {}: {}", OBJECT(mutex), taken ? "taken" : "busy");
    return taken;
}

bool mt_sched_mutex_try_lock(struct thread *self, const void *mutex, struct position at)
{
    bool taken = mt_sched_mutex_attempt(self, mt_sched_mutex_at(mutex), NULL, at);

    self->last_failure = taken ? 0 : self->last_step;
    return taken;
}

void mt_sched_mutex_unlock(struct thread *self, const void *mutex, struct position at)
{
    struct mutex *state = mt_sched_mutex_at(mutex);

    mt_sched_sync_step(self, STEP_RELEASE, mutex, NULL, NULL, at);
    TRACE_STEP(self, "unlock {}", OBJECT(mutex));
    if (state->owner != self)
        FAIL(FAILURE_MISUSE, at, "T{} unlocks mutex {} at {}, but does not hold it.", self->id,
             OBJECT(mutex), at);
    TRACE_LET_GO(self, mutex);
    state->owner = NULL;
    state->unlocks++;
    release_into(self, &state->released);
}

/* ---- Condition variables. They order nothing: their mutex does. ---- */

struct cond {
    struct object object;
    struct thread_set waiters;
    bool has_had_waiters;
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

    return (struct blame){.wanted = PHRASE("a signal on {}", OBJECT(cond->object.address)),
                          .holder = NO_THREAD};
}

const struct guard mt_sched_cond_guard = {.is_open = was_woken, .blame = blame_nobody};

unsigned mt_sched_cond_waiter(const void *cond)
{
    return set_next(&cond_at(cond)->waiters, 0);
}

bool mt_sched_cond_has_had_waiters(const void *cond)
{
    return cond_at(cond)->has_had_waiters;
}

struct cond *mt_sched_cond_approach(struct thread *self, const void *cond, struct position at)
{
    mt_sched_sync_step(self, STEP_SYNC, cond, NULL, NULL, at);
    TRACE_STEP(self, "wait on {}", OBJECT(cond));
    return cond_at(cond);
}

void mt_sched_cond_enter(struct thread *self, struct cond *state)
{
    set_add(&state->waiters, self->id);
    state->has_had_waiters = true;
}

bool mt_sched_cond_leave(struct thread *self, struct cond *state)
{
    bool was_waiting = set_has(&state->waiters, self->id);

    set_remove(&state->waiters, self->id);
    return was_waiting;
}

void mt_sched_cond_wait(struct thread *self, const void *cond, const void *mutex,
                        struct position at)
{
    struct cond *state = mt_sched_cond_approach(self, cond, at);

    mt_sched_cond_enter(self, state);
    mt_sched_mutex_unlock(self, mutex, at);
    mt_sched_step(
        self, &(struct event){
                  .kind = STEP_RESUME, .at = at, .guard = &mt_sched_cond_guard, .subject = state});
    TRACE_STEP(self, "wakes");
    mt_sched_mutex_lock(self, mutex, at);
}

void mt_sched_cond_wake(struct thread *self, const void *cond, bool all, struct position at)
{
    struct thread_set *waiters = &cond_at(cond)->waiters;

    mt_sched_sync_step(self, STEP_SYNC, cond, NULL, NULL, at);

    struct thread_set woken = *waiters;
    unsigned count = set_count(waiters);
    if (!all && count > 1) {
        unsigned index =
            mt_sched_ask(&(struct question){.asker = self, .kind = QUESTION_WAKE, .count = count});

        woken = set_of(set_nth(waiters, index));
    }
    *waiters = set_minus(*waiters, woken);

    const char *names = count ? "" : " nobody";
    FOR_EACH_THREAD (id, &woken) {
        self->execution->view.threads[id]->woken_by = steps_so_far(self);
        if (self->execution->tracing)
            names = mt_sched_format("%s T%u", names, id);
    }
    TRACE_STEP(self, "{} {}: wakes{}", all ? "broadcast" : "signal", OBJECT(cond), names);
}
