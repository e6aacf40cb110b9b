/* One execution: its threads, and the steps that they take one at a time. */
#ifndef SCHED_CORE_EXECUTION_H
#define SCHED_CORE_EXECUTION_H

#include "sched/core/arena.h"
#include "sched/core/event.h"
#include "sched/core/failure.h"
#include "sched/core/fiber.h"
#include "sched/core/progress.h"
#include "sched/core/schedule.h"
#include "sched/core/strategy.h"
#include "sched/memory/clock.h"

/* What a front end gives the core to run. */
struct subject {
    void (*main)(void *unused); /* the body of T0 */
    size_t stack_size;          /* of T0 */
    bool one_per_process;       /* an execution needs a process of its own */
    bool sees_all_memory;       /* every plain access is reported */
    const char *input_tag;      /* what a fuzzer input must begin with, or NULL */
    int (*fork)(void); /* optional: the C library's, if the program may have taken that name */
    void (*switching)(unsigned to); /* optional; NO_THREAD is the scheduler */
};

#define UNBOUNDED UINT32_MAX
#define MOST_STEPS 2000000000 /* a clock's ticks must fit in 31 bits */

struct settings {
    bool weak_memory, races, spurious_wake_ups;
    uint32_t max_steps;
    uint32_t max_preemptions; /* or UNBOUNDED */
    uint32_t patience;        /* steps without progress that make a livelock */
    uint32_t break_step;      /* before which to stop in the debugger, or 0 */
};

/* Kept current at every step, since the process can die at any of them. */
struct result {
    uint32_t steps, threads, preemptions, stale_reads;
    uint32_t settled_turns; /* the turns after these are what the fair default would do */
    uint64_t digest;        /* of the steps, free of addresses */
    struct failure failure;
    struct schedule schedule;
};

struct plan {
    const struct subject *subject;
    struct settings settings;
    struct strategy *strategy;
    const struct schedule *data_from; /* if set, it answers QUESTION_DATA */
    struct result *result;
    struct trace *trace;      /* optional */
    void (*on_failure)(void); /* the process ends when it returns */
};

struct thread {
    unsigned id;
    bool finished, joined;
    struct event pending;
    uint32_t last_step;  /* steps count from 1 */
    uint32_t enabled_by; /* the step that spawned or woke it, until it next takes one */
    uint32_t woken_by;   /* the step that last signalled it */
    uint32_t stale_reads;
    uint64_t context;        /* tells apart steps at one position, such as in a shared helper */
    struct position call_at; /* of the library call that it is in, if any */
    struct clock clock;      /* what happens before it */
    struct clock fenced;     /* its clock at its last release fence */
    struct clock stepped;    /* the same, of the fences that were steps */
    struct clock unfenced;   /* what its next acquire fence would add */
    void (*run)(void *);
    void *argument;
    struct spin spin;
};

/* A library that knows more about some memory than the core does. */
struct adapter {
    /* Returns how the block was still in use, to complete "it was freed ...", or NULL. */
    const char *(*freeing)(const void *block, size_t size);
    void (*ending)(void);
    const char *(*location_name)(const volatile void *address);
};

extern struct execution {
    struct plan plan;
    struct result *result;
    struct thread *current; /* NULL outside an execution */
    const struct adapter *adapter;
    uint64_t number; /* of executions in this process: tells a module that its state is old */
    unsigned thread_count, live_count, joined_count;
    struct thread_set runnable;
    unsigned continuing; /* the thread that it would be a preemption to stop, or NO_THREAD */
    bool tracing;        /* this step gets rows in the trace */
    struct progress progress;
} mt_sched_now;

#define now mt_sched_now

extern struct thread mt_sched_threads[MAX_THREADS];

static inline struct thread *thread_at(unsigned id)
{
    return &mt_sched_threads[id];
}

/* The running thread adds all that it has done to the clock, for others to acquire. */
static inline void release_into(struct clock *clock)
{
    clock_join(clock, &now.current->clock);
    clock_tick(&now.current->clock, now.current->id);
}

/* Inside a library call, where the call was made: that is what its caller wants to know. */
static inline struct position callers_position(const struct thread *thread, struct position at)
{
    return thread->call_at.line ? thread->call_at : at;
}

/* Runs the plan once, after its strategy's begin. Returns only if the execution passes. */
void mt_sched_execute(const struct plan *plan);

void mt_sched_await_turn(void);

/* Returns when it is the running thread's turn to take this step. */
static inline void mt_sched_step(const struct event *event)
{
    now.current->pending = *event;
    mt_sched_await_turn();
}

unsigned mt_sched_ask(const struct question *question);

/* Who runs next when no strategy cares: the same thread while it can, else the longest idle. */
unsigned mt_sched_fair_choice(void);

/* Whether the thread asks, by yielding or by spinning, that others go first. */
static inline bool thread_gives_way(const struct thread *thread)
{
    return thread->pending.kind == STEP_YIELD || thread->pending.kind == STEP_RETRY ||
           (thread->spin.repeats && mt_sched_is_spinning(thread, 1));
}

/* Not a step itself: the new thread's first step is its STEP_START. */
struct thread *mt_sched_start_thread(void (*run)(void *), void *argument, size_t stack_size,
                                     struct position at);

const struct fiber *mt_sched_fiber_of(const struct thread *thread);

/* These two abandon stacks, so they are for one_per_process subjects only. The second passes the
 * execution, whatever threads remain. */
_Noreturn void mt_sched_leave_thread(void);
_Noreturn void mt_sched_leave_execution(void);

#endif
