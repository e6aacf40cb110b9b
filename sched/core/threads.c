/* Threads and their fibers. Who runs next is turns.c's business. */
#include "sched/core/threads.h"

#include <errno.h>
#include <signal.h>

#include "sched/base/fiber.h"
#include "sched/base/libc.h"
#include "sched/core/current.h"
#include "sched/core/labels.h"
#include "sched/core/laps.h"

static struct execution *const execution = &mt_sched_execution;

static struct thread *slots[MAX_THREADS];

/* Fibers outlive executions: one that is done waits in run_threads for its next thread. The last
 * is the scheduler's own stack. */
static struct fiber fibers[MAX_THREADS + 1];

static struct {
    struct thread **threads; /* by serial number; until a slot is used again, the slots */
    unsigned capacity;
} started;

static struct thread *paused;

/* ---- Switching ---- */

static void switch_to(unsigned from, unsigned to)
{
    int own_errno = errno;

    mt_sched_running = to == NO_THREAD ? NULL : slots[to];
    if (execution->plan.front_end->switching)
        execution->plan.front_end->switching(mt_sched_running);
    mt_sched_fiber_switch(&fibers[from], &fibers[to]);
    errno = own_errno;
}

/* The debugger stops here, with the thread that is about to take the step below on the stack. */
static void stop_if_asked(void)
{
    if (execution->plan.result->steps == execution->plan.settings.break_step)
        REAL(raise)(SIGTRAP);
}

void mt_sched_interrupt(struct thread *other, void (*function)(void))
{
    const struct event *pending = &other->pending;

    if (!other->interrupt) {
        other->postponed = memcpy(arena_allocate(sizeof *pending), pending, sizeof *pending);
        other->pending = (struct event){.kind = STEP_RESUME, .at = pending->at};
        mt_sched_turns_unblock(other->id);
    }
    other->interrupt = function;
    other->enabled_by = steps_so_far(other);
}

__attribute__((noinline)) static void take_interrupt(struct thread *self)
{
    void (*function)(void) = self->interrupt;
    const struct event *postponed = self->postponed;

    self->interrupt = NULL;
    TRACE_STEP(self, "is interrupted");
    function();
    mt_sched_step(self, postponed);
}

void mt_sched_await_turn(struct thread *self)
{
    if (self->spin.write.address)
        mt_sched_settle_write(self);
    if (self->spin.loop.laps && mt_sched_laps_merge_step(self))
        return;

    unsigned next = mt_sched_next_turn(self);
    if (next != self->id)
        switch_to(self->id, next);
    if (self->spin.loop.laps)
        mt_sched_laps_take_step(self, next == self->id);
    stop_if_asked();
    (void)TRACE_TOUCH(self, TOUCH_USE, self->pending.address, self->pending.size, self->pending.at);
    if (self->interrupt)
        take_interrupt(self);
}

/* ---- Ending and starting ---- */

static void finish_thread(struct thread *self)
{
    mt_sched_worked(self);
    self->finished = true;
    set_remove(&execution->view.runnable, self->id);
    switch_to(self->id, --execution->view.live_count ? mt_sched_next_turn(self) : NO_THREAD);
}

void mt_sched_leave_thread(struct thread *self)
{
    fibers[self->id].entry = NULL; /* it will not come round for another thread */
    finish_thread(self);
    __builtin_unreachable();
}

static void run_threads(void)
{
    for (;;) {
        struct thread *self = mt_sched_running;

        stop_if_asked();
        TRACE_STEP(self, "starts");
        errno = 0;
        self->run(self->argument);
        finish_thread(self);
    }
}

static bool precedes(const struct thread *ended, const struct thread *other)
{
    return clock_covers(&other->clock,
                        (struct epoch){ended->id, clock_get(&ended->clock, ended->id)});
}

/* Clocks know only slots, so a thread counts as coming after the last in its slot. That is true
 * anyway of one that its parent has seen end. Of those, take the one that ended first. */
static const struct thread *choose_predecessor(const struct thread *parent, struct position at)
{
    const struct thread *best = NULL;
    uint64_t best_rank = UINT64_MAX;

    for (unsigned id = 0; id < MAX_THREADS; id++) {
        uint64_t rank = (uint64_t)!precedes(slots[id], parent) << 32 | slots[id]->last_step;

        if (id && slots[id]->finished && rank < best_rank) {
            best = slots[id];
            best_rank = rank;
        }
    }
    if (!best)
        FAIL(FAILURE_LIMIT, at, "T{} starts a thread at {}, past the thread limit of {} at once.",
             parent->id, at, MAX_THREADS);
    if (!precedes(best, parent))
        execution->plan.result->omissions |= OMITS_RACES_OF_ENDED_THREADS;
    return best;
}

static void take_slot(struct thread *thread, const struct thread *parent, struct position at)
{
    if (!parent || thread->serial < MAX_THREADS) {
        thread->id = execution->view.thread_count++;
        execution->plan.result->threads = execution->view.thread_count;
    } else {
        const struct thread *predecessor = choose_predecessor(parent, at);

        thread->id = predecessor->id;
        thread->last_step = predecessor->last_step;
        clock_join(&thread->clock, &predecessor->clock);
        if (thread->serial == started.capacity) {
            size_t size = started.capacity * sizeof(struct thread *);

            started.threads =
                (struct thread **)memcpy(arena_allocate(2 * size), (void *)started.threads, size);
            started.capacity *= 2;
        }
        started.threads[thread->serial] = thread;
    }
    slots[thread->id] = thread;
}

struct thread *mt_sched_start_thread(struct thread *parent, void (*run)(void *), void *argument,
                                     size_t stack_size, struct position at)
{
    if (parent && execution->plan.before_choice)
        execution->plan.before_choice(NULL);

    struct thread *thread =
        memset(arena_allocate(sizeof *thread), 0, offsetof(struct thread, spin.looks));
    thread->execution = execution;
    thread->serial = execution->started_count++;
    thread->pending = (struct event){.kind = STEP_START, .at = at};
    thread->run = run;
    thread->argument = argument;
    take_slot(thread, parent, at);
    if (parent) {
        thread->enabled_by = parent->last_step;
        release_into(parent, &thread->clock);
        mt_sched_worked(parent);
    }
    end_epoch(thread);

    struct fiber *fiber = &fibers[thread->id];
    if (!fiber->entry || fiber->stack_size < stack_size)
        mt_sched_fiber_create(fiber, run_threads,
                              execution->plan.front_end->make_stack(thread->id, stack_size),
                              stack_size);
    fiber->number = thread->id;
    thread->fiber = fiber;
    execution->view.live_count++;
    set_add(&execution->view.runnable, thread->id);
    if (parent && execution->plan.trace)
        mt_sched_trace_spawn(parent, thread);
    return thread;
}

void mt_sched_move_thread(struct thread *thread, void *stack, size_t size)
{
    mt_sched_fiber_create(&fibers[thread->id], run_threads, stack, size);
}

struct thread *mt_sched_thread_numbered(uint64_t serial)
{
    return serial < execution->started_count ? started.threads[serial] : NULL;
}

/* ---- The execution as a whole ---- */

__attribute__((noreturn)) static void reject(enum failure_kind kind, const char *reason)
{
    FAIL(kind, NOWHERE, "{}", reason);
}

static void omit(enum omission omission)
{
    execution->plan.result->omissions |= omission;
}

static void fail_as_unsupported(const char *cause)
{
    if (mt_sched_running)
        FAIL(FAILURE_UNSUPPORTED, NOWHERE, "{}.", cause);
}

static void fail_for_memory(size_t limit)
{
    FAIL(FAILURE_LIMIT, NOWHERE, "Tracking this execution takes more than {} MiB.", limit >> 20);
}

const struct view *mt_sched_prepare(const struct plan *plan)
{
    struct result *result = plan->result;

    *execution = (struct execution){.plan = *plan,
                                    .view = {.result = result,
                                             .threads = slots,
                                             .changes = &execution->progress.changes,
                                             .sees_all_memory = plan->front_end->sees_all_memory,
                                             .has_weak_memory = plan->settings.weak_memory,
                                             .omit = omit,
                                             .reject = reject},
                                    .number = execution->number + 1};
    memset(result, 0, offsetof(struct result, failure.verdict));
    result->failure.verdict[0] = result->failure.details[0] = '\0';
    result->schedule.turn_count = result->schedule.data_count = 0;
    mt_sched_before_giving_up = fail_as_unsupported;
    mt_sched_arena_reset(fail_for_memory);
    mt_sched_given_labels = NULL;
    started.threads = slots;
    started.capacity = MAX_THREADS;
    mt_sched_turns_reset();
    if (plan->trace)
        mt_sched_trace_reset(plan->trace);
    plan->observers->begin(execution);
    mt_sched_start_thread(NULL, plan->front_end->main, NULL, plan->front_end->stack_size, NOWHERE);
    return &execution->view;
}

const struct view *mt_sched_hand_over(const struct plan *plan)
{
    result_copy(plan->result, execution->plan.result);
    if (plan->trace)
        mt_sched_trace_copy(plan->trace, execution->plan.trace);
    execution->tracing &= plan->trace != NULL;
    execution->plan = *plan;
    execution->view.result = plan->result;
    mt_sched_turns_hand_over();
    return &execution->view;
}

static void check_final_state(void)
{
    if (execution->adapter && execution->view.live_count <= 1) /* or others stop in mid-call */
        execution->adapter->ending();
}

bool mt_sched_run(void)
{
    struct strategy *strategy = execution->plan.strategy;
    unsigned first = paused ? paused->id : mt_sched_next_turn(slots[0]);

    paused = NULL;
    switch_to(NO_THREAD, first);
    if (paused)
        return false;
    check_final_state();
    if (strategy->end)
        strategy->end(strategy, &execution->view);
    execution->plan.observers->end();
    return true;
}

void mt_sched_pause(void)
{
    paused = mt_sched_running;
    switch_to(paused->id, NO_THREAD);
}

void mt_sched_stop_checking(void)
{
    check_final_state();
    mt_sched_running = NULL;
}

void mt_sched_leave_execution(struct thread *self)
{
    switch_to(self->id, NO_THREAD);
    __builtin_unreachable();
}
