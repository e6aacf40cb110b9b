/* Threads and their fibers. Who runs next is turns.c's business. */
#include "sched/core/execution.h"

#include <errno.h>
#include <signal.h>

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/core/turns.h"
#include "sched/memory/fences.h"
#include "sched/memory/shadow.h"

struct execution mt_sched_now;
struct thread mt_sched_threads[MAX_THREADS];

/* Fibers outlive executions: one that is done waits in run_threads for its next thread. The last
 * is the scheduler's own stack. */
static struct fiber fibers[MAX_THREADS + 1];

static void switch_to(unsigned from, unsigned to)
{
    int own_errno = errno;

    now.current = to == NO_THREAD ? NULL : thread_at(to);
    if (now.plan.subject->switching)
        now.plan.subject->switching(to);
    mt_sched_fiber_switch(&fibers[from], &fibers[to]);
    errno = own_errno;
}

/* The debugger stops here, with the thread that is about to take the step below on the stack. */
static void stop_if_asked(void)
{
    if (now.result->steps == now.plan.settings.break_step)
        raise(SIGTRAP);
}

void mt_sched_await_turn(void)
{
    struct thread *self = now.current;
    unsigned next = mt_sched_next_turn(self);

    if (next != self->id)
        switch_to(self->id, next);
    stop_if_asked();
}

static void finish_thread(void)
{
    struct thread *self = now.current;

    mt_sched_worked();
    self->finished = true;
    set_remove(&now.runnable, self->id);
    switch_to(self->id, --now.live_count ? mt_sched_next_turn(self) : NO_THREAD);
}

static void run_threads(void)
{
    for (;;) {
        struct thread *self = now.current;

        stop_if_asked();
        TRACE_STEP("starts");
        errno = 0;
        self->run(self->argument);
        finish_thread();
    }
}

struct thread *mt_sched_start_thread(void (*run)(void *), void *argument, size_t stack_size,
                                     struct position at)
{
    struct thread *parent = now.current;
    unsigned id = now.thread_count;

    if (id == MAX_THREADS)
        mt_sched_fail_as(FAILURE_LIMIT, at,
                         "T%u starts a thread at %s, past the thread limit of %d.", parent->id,
                         mt_sched_where(at), MAX_THREADS);

    struct thread *thread = thread_at(id);
    memset(thread, 0, offsetof(struct thread, spin.looks));
    thread->id = id;
    thread->pending = (struct event){.kind = STEP_START, .at = at};
    thread->run = run;
    thread->argument = argument;
    if (parent) {
        thread->enabled_by = parent->last_step;
        clock_copy(&thread->clock, &parent->clock);
        clock_tick(&parent->clock, parent->id);
        mt_sched_worked();
    }
    clock_tick(&thread->clock, id);
    if (fibers[id].stack_size < stack_size)
        mt_sched_fiber_create(&fibers[id], run_threads, stack_size);
    now.result->threads = ++now.thread_count;
    now.live_count++;
    set_add(&now.runnable, id);
    TRACE_ROW(ROW_SPAWN, at, "spawns T%u", id);
    return thread;
}

const struct fiber *mt_sched_fiber_of(const struct thread *thread)
{
    return &fibers[thread->id];
}

void mt_sched_leave_thread(void)
{
    finish_thread();
    __builtin_unreachable();
}

void mt_sched_leave_execution(void)
{
    if (now.live_count > 1) /* others stop in mid-call, so there is no final state to check */
        now.adapter = NULL;
    switch_to(now.current->id, NO_THREAD);
    __builtin_unreachable();
}

void mt_sched_execute(const struct plan *plan)
{
    struct result *result = plan->result;

    now = (struct execution){.plan = *plan, .result = result, .number = now.number + 1};
    memset(result, 0, offsetof(struct result, failure.verdict));
    result->failure.verdict[0] = result->failure.details[0] = '\0';
    result->schedule.turn_count = result->schedule.data_count = 0;
    mt_sched_arena_reset();
    mt_sched_shadow_reset();
    mt_sched_fences_reset();
    mt_sched_names_reset();
    mt_sched_turns_reset();
    if (plan->trace)
        mt_sched_trace_reset(plan->trace);

    struct thread *first =
        mt_sched_start_thread(plan->subject->main, NULL, plan->subject->stack_size, NOWHERE);
    switch_to(NO_THREAD, mt_sched_next_turn(first));

    if (now.adapter)
        now.adapter->ending();
    if (plan->strategy->end)
        plan->strategy->end(plan->strategy);
    mt_sched_release_freed();
}
