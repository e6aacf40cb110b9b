/* What an execution did, in words. Searches keep none: a failure is run again to get it. It holds
 * no pointer into the execution, which may be in another process. */
#ifndef SCHED_CORE_TRACE_H
#define SCHED_CORE_TRACE_H

#include "sched/core/execution.h"

enum {
    TRACE_HEAD_ROWS = 3000, /* of a long execution we keep the start, */
    TRACE_TAIL_STEPS = 100, /* and the end */
    MAX_ROWS = 4000,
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
    unsigned picture; /* the lists after this row, as an index from 1; 0 if there are none */
    struct position at;
    char text[160];
};

static inline bool row_is_step(const struct row *row)
{
    return row->kind == ROW_STEP || row->kind == ROW_OPERATION || row->kind == ROW_RESULT;
}

struct trace {
    uint32_t expected_steps; /* in: tells where the tail begins */
    unsigned row_count, picture_count, mark_count;
    char marks[MAX_MARKS]; /* a letter for each step, that changes if the step does */
    struct row rows[MAX_ROWS];
    struct picture pictures[MAX_ROWS + 1];
};

void mt_sched_trace_reset(struct trace *trace);

/* Copies only what is in use, and leaves expected_steps alone. */
void mt_sched_trace_copy(struct trace *to, const struct trace *from);

void mt_sched_trace_begin_step(struct execution *execution, uint64_t shape, bool preempts);

/* Makes the step's mark depend on what it touched, and on a value, as far as addresses allow. */
void mt_sched_trace_mark(const struct thread *self, const volatile void *address, uint64_t value);

void mt_sched_trace_row(const struct thread *self, enum row_kind kind, struct position at,
                        const struct phrase *phrase);

/* An empty picture to draw in, which goes with the latest row. */
struct picture *mt_sched_trace_picture(struct trace *trace);

/* These end with what PHRASE takes, and evaluate that only when tracing. */
#define TRACE_ROW(self, kind, at, ...) \
    ((self)->execution->tracing ? mt_sched_trace_row(self, kind, at, PHRASE(__VA_ARGS__)) : (void)0)
#define TRACE_STEP(self, ...) TRACE_ROW(self, ROW_STEP, (self)->pending.at, __VA_ARGS__)

#endif
