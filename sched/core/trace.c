#include "sched/core/trace.h"

#include <stdio.h>

#include "sched/base/hash.h"
#include "sched/core/current.h"
#include "sched/core/labels.h"

enum {
    SMALLEST_ADDRESS = 4096
};

static uint64_t step_hash;
static bool step_preempts;

void mt_sched_trace_reset(struct trace *trace)
{
    trace->row_count = trace->picture_count = trace->mark_count = 0;
}

void mt_sched_trace_copy(struct trace *to, const struct trace *from)
{
    to->row_count = from->row_count;
    to->picture_count = from->picture_count;
    to->mark_count = from->mark_count;
    memcpy(to->marks, from->marks, from->mark_count);
    memcpy(to->rows, from->rows, from->row_count * sizeof *to->rows);
    memcpy(to->pictures, from->pictures, (from->picture_count + 1) * sizeof *to->pictures);
}

static void update_mark(const struct execution *execution, uint64_t value)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    struct trace *trace = execution->plan.trace;

    if (execution->plan.result->steps > MAX_MARKS)
        return;
    step_hash = hash_mix(step_hash + 1, value);
    trace->mark_count = execution->plan.result->steps;
    trace->marks[trace->mark_count - 1] = letters[step_hash % (sizeof letters - 1)];
}

void mt_sched_trace_begin_step(struct execution *execution, uint64_t shape, bool preempts)
{
    const struct trace *trace = execution->plan.trace;
    bool in_tail = trace->expected_steps - execution->plan.result->steps < TRACE_TAIL_STEPS;

    execution->tracing = trace->row_count < (in_tail ? MAX_ROWS : TRACE_HEAD_ROWS);
    step_preempts = preempts;
    step_hash = 0;
    update_mark(execution, shape);
}

void mt_sched_trace_mark(const struct thread *self, const volatile void *address, uint64_t value)
{
    size_t offset;
    const char *name = mt_sched_label_at(mt_sched_given_labels, address, &offset);

    update_mark(self->execution,
                hash_text(value < SMALLEST_ADDRESS ? value : SMALLEST_ADDRESS, name ?: ""));
}

void mt_sched_trace_row(const struct thread *self, enum row_kind kind, struct position at,
                        const struct phrase *phrase)
{
    const struct execution *execution = self->execution;
    struct trace *trace = execution->plan.trace;

    if (trace->row_count == MAX_ROWS)
        return;

    struct row *row = &trace->rows[trace->row_count++];
    *row = (struct row){.kind = kind,
                        .step = execution->plan.result->steps,
                        .thread = self->id,
                        .preempts = step_preempts,
                        .alone = self->id == 0 && execution->view.live_count == 1,
                        .picture = trace->picture_count,
                        .at = at};
    step_preempts = false;
    snprintf(row->text, sizeof row->text, "%s", mt_sched_in_words(phrase));
}

struct picture *mt_sched_trace_picture(struct trace *trace)
{
    struct row *row = &trace->rows[trace->row_count - 1]; /* there is T0's start, at least */
    unsigned inherited = row == trace->rows ? 0 : row[-1].picture;

    if (row->picture == inherited)
        row->picture = ++trace->picture_count;

    struct picture *picture = &trace->pictures[row->picture];
    picture->count = 0;
    picture->clipped = false;
    return picture;
}
