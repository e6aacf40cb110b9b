#include "sched/core/trace.h"

#include <stdio.h>

#include "sched/core/hash.h"
#include "sched/core/names.h"

enum {
    SMALLEST_ADDRESS = 4096
};

static uint64_t step_hash;
static bool step_preempts;

void mt_sched_trace_reset(struct trace *trace)
{
    trace->row_count = trace->picture_count = trace->mark_count = 0;
}

static void update_mark(uint64_t value)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    struct trace *trace = now.plan.trace;

    if (now.result->steps > MAX_MARKS)
        return;
    step_hash = hash_mix(step_hash + 1, value);
    trace->mark_count = now.result->steps;
    trace->marks[trace->mark_count - 1] = letters[step_hash % (sizeof letters - 1)];
}

void mt_sched_trace_begin_step(uint64_t shape, bool preempts)
{
    const struct trace *trace = now.plan.trace;
    bool in_tail = trace->expected_steps - now.result->steps < TRACE_TAIL_STEPS;

    now.tracing = trace->row_count < (in_tail ? MAX_ROWS : TRACE_HEAD_ROWS);
    step_preempts = preempts;
    step_hash = 0;
    update_mark(shape);
}

void mt_sched_trace_mark(const volatile void *address, uint64_t value)
{
    size_t offset;
    const char *name = mt_sched_given_name(address, &offset);

    update_mark(hash_text(value < SMALLEST_ADDRESS ? value : SMALLEST_ADDRESS, name ?: ""));
}

void mt_sched_trace_row(enum row_kind kind, struct position at, const char *format, ...)
{
    struct trace *trace = now.plan.trace;
    va_list arguments;

    if (trace->row_count == MAX_ROWS)
        return;

    struct row *row = &trace->rows[trace->row_count++];
    *row = (struct row){.kind = kind,
                        .step = now.result->steps,
                        .thread = now.current->id,
                        .preempts = step_preempts,
                        .alone = now.current->id == 0 && now.live_count == 1,
                        .picture = trace->picture_count,
                        .at = at};
    step_preempts = false;
    va_start(arguments, format);
    vsnprintf(row->text, sizeof row->text, format, arguments);
    va_end(arguments);
}

struct picture *mt_sched_trace_picture(void)
{
    struct trace *trace = now.plan.trace;
    struct row *row = &trace->rows[trace->row_count - 1]; /* there is T0's start, at least */
    unsigned inherited = row == trace->rows ? 0 : row[-1].picture;

    if (row->picture == inherited)
        row->picture = ++trace->picture_count;

    struct picture *picture = &trace->pictures[row->picture];
    picture->count = 0;
    picture->clipped = false;
    return picture;
}
