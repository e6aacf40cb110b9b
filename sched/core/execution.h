/* One execution: what it is to run, and how far it has got. Checkers reach it through the thread
 * that they are handed. */
#ifndef SCHED_CORE_EXECUTION_H
#define SCHED_CORE_EXECUTION_H

#include "sched/core/known_races.h"
#include "sched/core/phrase.h"
#include "sched/core/strategy.h"

#define MOST_STEPS 2000000000 /* a clock's ticks must fit in 31 bits */

enum {
    PROGRESS_WINDOW = 4096 /* steps between reviews of progress */
};

/* What a front end gives the core to run. */
struct front_end {
    void (*main)(void *unused); /* the body of T0 */
    size_t stack_size;          /* of T0 */
    bool sees_all_memory;       /* every plain access is reported */

    /* The lowest address of a stack for the slot, which lies above STACK_GUARD_SIZE of nothing. */
    void *(*make_stack)(unsigned slot, size_t size);

    /* Optional. NULL is the scheduler. */
    void (*switching)(const struct thread *to);

    /* Optional: fails an access that the scheduler makes for the thread, if it is out of bounds. */
    void (*check_bounds)(const struct thread *self, const volatile void *address, size_t size,
                         struct position at);

    /* Optional: a number for the code address that is the same in every process. */
    uint64_t (*site_of_code)(uintptr_t code);

    /* Optional: whether the program has asked to let this access's races pass. */
    bool (*is_exempt)(const void *address, struct position at);
};

enum hang {
    HANG_BLOCKED,  /* threads remain, and none can run */
    HANG_LIVELOCK, /* threads run, fairly, but have got nowhere since the checkpoint */
    HANG_TOO_LONG  /* there are more steps than the settings allow */
};

struct mention;

/* A failure as its checker stated it. */
struct statement {
    const struct phrase *line; /* the first is the verdict, and the others are details */
    struct statement *next;
};

/* What the core needs from the layers above it. */
struct observers {
    void (*begin)(const struct execution *execution);
    void (*end)(void); /* of an execution that passed */
    __attribute__((noreturn)) void (*fail_hang)(const struct execution *execution, enum hang hang);

    /* These are called while no thread counts as running. A draft is a phrase in plain words, with
     * what it takes to find better ones later. running is the thread that fails, or NULL. */
    const struct mention *(*draft)(const struct phrase *phrase, char *words, size_t room);
    void (*in_focus)(const struct thread *self); /* it touches an object in focus, in a new way */
    void (*word_failure)(const struct execution *execution, const struct thread *running,
                         struct position at, const struct statement *statement);
};

/* A library that knows more about some memory than the core does. */
struct adapter {
    /* Returns how the block was still in use, to complete "it was freed ...", or NULL. */
    const char *(*freeing)(const void *block, size_t size);
    void (*ending)(void);
    const char *(*location_name)(const volatile void *address);

    /* Returns what misuse a fault at this address shows, to follow "T1 ...", or NULL. */
    const char *(*explain_fault)(const void *address);
};

/* A stored schedule means something only under the rules that it was made by. So whatever adds or
 * moves a step, a question or an answer does it only if settings.rules_version is at least the
 * version that brought it. Once a version is released, the next such change needs a new one. */
enum {
    LATEST_RULES = 3
};

struct settings {
    uint8_t rules_version; /* that of the replay file or fuzzer input, or else LATEST_RULES */
    bool weak_memory, races, spurious_wake_ups;
    bool exact_sleeps; /* time moves on only when every thread waits */
    bool sees_precompiled_atomics;
    uint32_t max_steps;
    uint32_t max_preemptions;              /* or UNBOUNDED */
    uint32_t patience;                     /* steps without progress that make a livelock */
    uint32_t break_step;                   /* before which to stop in the debugger, or 0 */
    const struct known_races *known_races; /* or NULL */
};

struct plan {
    const struct front_end *front_end;
    const struct observers *observers;
    struct settings settings;
    struct strategy *strategy;
    const struct schedule *data_from; /* if set, it answers QUESTION_DATA */
    struct result *result;
    struct trace *trace;      /* optional */
    bool stops_at_failure;    /* for a debugger */
    void (*on_failure)(void); /* the process ends when it returns */

    /* Optional, and may pause: a question is about to be asked or, if NULL, a thread started. */
    void (*before_choice)(const struct question *question);
};

/* An execution stagnates while it keeps coming back to one state and no thread is at work. */
struct progress {
    uint64_t state;   /* a hash of all atomic values; only ever compared with itself */
    uint32_t changes; /* a version for memory as a whole */
    uint64_t checkpoint;
    uint32_t checkpoint_step;
    bool revisited, worked;
    bool fair_only; /* the strategy has no say for now */
};

struct execution {
    struct plan plan;
    struct view view;
    const struct adapter *adapter;
    uint64_t number; /* of executions in this process: tells a module that its state is old */
    unsigned started_count, joined_count; /* of threads */
    bool tracing;                         /* this step gets rows in the trace */
    struct progress progress;
    struct statement *details, *last_detail; /* of the failure that it is about to have */
};

/* How a front end learns who has called it. NULL outside an execution. */
extern struct thread *mt_sched_running;

static inline const struct settings *settings_of(const struct thread *thread)
{
    return &thread->execution->plan.settings;
}

static inline const struct front_end *front_end_of(const struct thread *thread)
{
    return thread->execution->plan.front_end;
}

/* The number of the latest step that any thread has taken. */
static inline uint32_t steps_so_far(const struct thread *thread)
{
    return thread->execution->plan.result->steps;
}

/* Whether no other thread has been started yet. */
static inline bool is_first_and_alone(const struct thread *thread)
{
    return thread->execution->started_count == 1;
}

#endif
