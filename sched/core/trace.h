/* What an execution did, in words. Searches keep none: a failure is run again to get it, and then
 * once more with the focus on what that run has shown to matter. */
#ifndef SCHED_CORE_TRACE_H
#define SCHED_CORE_TRACE_H

#include "sched/core/touches.h"

enum {
    TRACE_HEAD_ROWS = 3000, /* of a long execution we keep the start, */
    TRACE_TAIL_STEPS = 100, /* and the end */
    MAX_ROWS = 1000000,
    MAX_PICTURES = 4000,
    MAX_FOCUS_ADDRESSES = 16,
    MAX_NOTABLE_STEPS = 32,
    TRACE_TEXT_SIZE = 16 << 20,
    MAX_MARKS = 1024,
    MAX_PICTURE_NODES = 32,
    POINTS_TO_NULL = -1,
    POINTS_ELSEWHERE = -2
};

enum row_kind {
    ROW_STEP,
    ROW_NOTE,
    ROW_SPAWN,
    ROW_CALL,      /* of the list */
    ROW_OPERATION, /* of the history */
    ROW_RESULT
};

enum side {
    NEXT,
    PREV
};

/* The lists at one moment. A locked pointer shows the target that it had before. */
struct picture {
    unsigned count;
    bool clipped;
    struct picture_node {
        char name[24];
        bool freed;
        int8_t target[2];   /* by enum side: an index, or POINTS_* */
        uint16_t holder[2]; /* or NO_THREAD */
    } nodes[MAX_PICTURE_NODES];
};

struct row {
    enum row_kind kind;
    uint32_t step;
    unsigned thread;
    bool preempts;    /* the thread before could have gone on */
    bool alone;       /* T0 with no other thread alive: setting up, or checking */
    bool is_involved; /* it touches an object in focus */
    bool is_cited;    /* the verdict speaks of it */
    unsigned picture; /* the lists after this row, as an index from 1; 0 if there are none */
    struct position at;
    const struct stack *stack; /* these two mean something only in the process that ran it */
    const struct mention *draft;
    uint32_t place, stack_text; /* in the trace's text, or 0 */
    char text[160];
};

static inline bool row_is_step(const struct row *row)
{
    return row->kind == ROW_STEP || row->kind == ROW_OPERATION || row->kind == ROW_RESULT;
}

struct focus {
    unsigned address_count, step_count;
    uintptr_t addresses[MAX_FOCUS_ADDRESSES];
    uint32_t steps[MAX_NOTABLE_STEPS]; /* a ring of the latest preemptions and stale reads */
};

static inline bool focus_is_near(const struct focus *focus, uint32_t step, uint32_t distance)
{
    for (unsigned i = 0; i < focus->step_count && i < MAX_NOTABLE_STEPS; i++)
        if (step + distance - focus->steps[i] <= 2 * distance)
            return true;
    return false;
}

struct trace {
    /* What is asked for. */
    uint32_t expected_steps; /* tells where the tail begins */
    bool keeps_every_step;
    bool is_for_a_report; /* a failure gets stacks, lines and names, which takes a while */
    struct focus focus;
    uint32_t last_step_in_focus; /* or 0 for no limit */

    struct focus next_focus; /* for another run of the same */
    unsigned row_count, picture_count, mark_count;
    uint32_t text_size;
    char marks[MAX_MARKS]; /* a letter for each step, that changes if the step does */
    struct row rows[MAX_ROWS];
    struct picture pictures[MAX_PICTURES + 1];
    char text[TRACE_TEXT_SIZE];
};

void mt_sched_trace_reset(struct trace *trace);

/* Copies only what is in use, and leaves alone what is asked for. */
void mt_sched_trace_copy(struct trace *to, const struct trace *from);

void mt_sched_trace_begin_step(struct execution *execution, uint64_t shape, bool preempts);

/* Makes the step's mark depend on what it touched, and on a value, as far as addresses allow. */
void mt_sched_trace_mark(const struct thread *self, const volatile void *address, uint64_t value);

void mt_sched_trace_spawn(const struct thread *parent, const struct thread *child);

/* The thread is about to touch memory. If that is in focus, the rest of the step gets rows and the
 * result is true. */
#define TRACE_TOUCH(self, kind, address, size, at) \
    ((self)->execution->plan.trace && mt_sched_trace_touch(self, kind, address, size, at))
bool mt_sched_trace_touch(const struct thread *self, enum touch_kind kind,
                          const volatile void *address, size_t size, struct position at);

void mt_sched_trace_row(const struct thread *self, enum row_kind kind, struct position at,
                        const struct phrase *phrase);

/* An empty picture to draw in, which goes with the latest row. */
struct picture *mt_sched_trace_picture(struct trace *trace);

/* These end with what PHRASE takes, and evaluate that only when tracing. */
#define TRACE_ROW(self, kind, at, ...) \
    ((self)->execution->tracing ? mt_sched_trace_row(self, kind, at, PHRASE(__VA_ARGS__)) : (void)0)
#define TRACE_STEP(self, ...) TRACE_ROW(self, ROW_STEP, (self)->pending.at, __VA_ARGS__)

#endif
