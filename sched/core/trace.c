#include "sched/core/trace.h"

#include "sched/base/hash.h"
#include "sched/core/current.h"
#include "sched/core/labels.h"

enum {
    SMALLEST_ADDRESS = 4096,
    STEPS_AROUND_A_NOTABLE_ONE = 3,
    STEPS_NEAR_THE_END = 1000000,
    MOST_ROWS_IN_A_STEP = 2000,
    ROWS_FOR_THE_TAIL = 10000
};

static uint64_t step_hash;
static bool step_preempts, touches_focus;
static uint32_t stale_reads, rows_in_step;

void mt_sched_trace_reset(struct trace *trace)
{
    trace->row_count = trace->picture_count = trace->mark_count = 0;
    trace->next_focus = (struct focus){0};
    trace->text_size = 1;
    stale_reads = 0;
    touches_focus = false;
    mt_sched_touches_reset();
}

void mt_sched_trace_copy(struct trace *to, const struct trace *from)
{
    to->row_count = from->row_count;
    to->picture_count = from->picture_count;
    to->mark_count = from->mark_count;
    to->next_focus = from->next_focus;
    to->text_size = 1;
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

static void note_notable(struct focus *focus, uint32_t step)
{
    focus->steps[focus->step_count++ % MAX_NOTABLE_STEPS] = step;
}

static bool gets_rows(const struct trace *trace, uint32_t step)
{
    if (trace->expected_steps - step < TRACE_TAIL_STEPS)
        return trace->row_count < MAX_ROWS;
    if (trace->row_count < TRACE_HEAD_ROWS)
        return true;
    return trace->row_count < MAX_ROWS - ROWS_FOR_THE_TAIL &&
           (trace->keeps_every_step ||
            focus_is_near(&trace->focus, step, STEPS_AROUND_A_NOTABLE_ONE));
}

void mt_sched_trace_begin_step(struct execution *execution, uint64_t shape, bool preempts)
{
    const struct result *result = execution->plan.result;
    struct trace *trace = execution->plan.trace;

    if (result->stale_reads != stale_reads)
        note_notable(&trace->next_focus, result->steps - 1);
    if (preempts)
        note_notable(&trace->next_focus, result->steps);
    stale_reads = result->stale_reads;
    execution->tracing = gets_rows(trace, result->steps);
    step_preempts = preempts;
    touches_focus = false;
    rows_in_step = 0;
    step_hash = 0;
    update_mark(execution, shape);
}

void mt_sched_trace_spawn(const struct thread *parent, const struct thread *child)
{
    struct position at = child->pending.at;

    *mt_sched_doings(child->id) =
        (struct doings){parent->id, at, mt_sched_stack_of(parent, at.line)};
    TRACE_ROW(parent, ROW_SPAWN, at, "spawns T{}", child->id);
}

/* A failure that names no object, as an assertion does not, is likely to be about these. */
static void note_recent(const struct thread *self, uintptr_t address)
{
    uintptr_t *recent = mt_sched_doings(self->id)->recent;
    unsigned i = 0;

    while (i + 1 < RECENT_ADDRESSES && recent[i] != address)
        i++;
    for (; i; i--)
        recent[i] = recent[i - 1];
    recent[0] = address;
}

bool mt_sched_trace_touch(const struct thread *self, enum touch_kind kind,
                          const volatile void *pointer, size_t size, struct position at)
{
    struct execution *execution = self->execution;
    const struct trace *trace = execution->plan.trace;
    uintptr_t address = (uintptr_t)pointer;
    bool is_in_focus = false;

    if (kind == TOUCH_USE && has_merged_steps(self))
        return false;
    if (trace->last_step_in_focus && steps_so_far(self) > trace->last_step_in_focus)
        return false;
    if (kind == TOUCH_USE && size && !trace->is_for_a_report)
        note_recent(self, address);
    for (unsigned i = 0; i < trace->focus.address_count; i++)
        is_in_focus |= trace->focus.addresses[i] - address < size;
    if (!is_in_focus) {
        if (kind != TOUCH_USE && execution->plan.before_choice)
            mt_sched_remember_touch(self, kind, address, size, at, false);
        return false;
    }

    uint32_t repeats =
        mt_sched_remember_touch(self, kind, address, size, at,
                                trace->expected_steps - steps_so_far(self) > STEPS_NEAR_THE_END);
    if (!repeats)
        execution->plan.observers->in_focus(self);

    /* What happens all the time is warm-up or a spin. The cause is among what is rare. */
    touches_focus = repeats < MANY_REPEATS && !thread_is_spinning(self, 2) &&
                    trace->row_count < MAX_ROWS - ROWS_FOR_THE_TAIL;
    execution->tracing |= touches_focus;
    return touches_focus;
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
    struct execution *execution = self->execution;
    struct trace *trace = execution->plan.trace;

    if (trace->row_count == MAX_ROWS)
        return;

    /* One step may allocate without end. */
    execution->tracing &= ++rows_in_step < MOST_ROWS_IN_A_STEP || trace->keeps_every_step;

    const struct doings *doings = mt_sched_doings(self->id);
    struct row *row = &trace->rows[trace->row_count++];
    *row = (struct row){.kind = kind,
                        .step = execution->plan.result->steps,
                        .thread = self->id,
                        .preempts = step_preempts,
                        .alone = self->id == 0 && execution->view.live_count == 1,
                        .is_involved = touches_focus,
                        .picture = trace->picture_count,
                        .at = callers_position(self, at)};
    step_preempts = touches_focus = false;
    if (kind == ROW_STEP && self->pending.kind == STEP_START &&
        same_position(at, doings->started_at))
        row->stack = doings->started_by;
    else if (trace->is_for_a_report)
        row->stack = mt_sched_stack_of(self, at.line);

    struct thread *running = mt_sched_running;
    mt_sched_running = NULL; /* what the report calls is not the program's */
    row->draft = execution->plan.observers->draft(phrase, row->text, sizeof row->text);
    mt_sched_running = running;
}

struct picture *mt_sched_trace_picture(struct trace *trace)
{
    struct row *row = &trace->rows[trace->row_count - 1]; /* there is T0's start, at least */
    unsigned inherited = row == trace->rows ? 0 : row[-1].picture;

    /* Once there is no room, the last picture is drawn over, and goes with the latest row alone. */
    if (row->picture == inherited && trace->picture_count < MAX_PICTURES)
        row->picture = ++trace->picture_count;
    else if (row->picture == inherited)
        for (struct row *earlier = row - 1; earlier->picture == MAX_PICTURES; earlier--)
            earlier->picture = 0;
    row->picture = trace->picture_count;

    struct picture *picture = &trace->pictures[row->picture];
    picture->count = 0;
    picture->clipped = false;
    return picture;
}
