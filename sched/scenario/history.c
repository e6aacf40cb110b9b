/* Recording operations, and checking that they are linearizable: a depth-first search for an order
 * that the model accepts (Wing and Gong, 1993), which never enters the same dead end twice. */
#include <mt_sched.h>

#include "sched/base/hash.h"
#include "sched/memory/seq_cst.h"
#include "sched/scenario/scenario.h"

enum {
    MAX_OPERATIONS = 1024,
    DEAD_END_SLOTS = 1 << 14,
    MAX_ATTEMPTS = 20000000
};

struct operation {
    struct mt_sched_operation public;
    uint32_t invoked, responded; /* steps; 0 while it runs */
    uint32_t stale_reads;        /* its thread's, when it began */
    bool placed;
    const char *text; /* when tracing */
};

static struct history {
    uint64_t execution;
    unsigned count, running;
    struct operation *operations; /* as they began */
    struct operation **open;      /* by thread */
} history;

static void start_history(void)
{
    if (history.execution != mt_sched_running->execution->number)
        history = (struct history){
            .execution = mt_sched_running->execution->number,
            .operations = arena_allocate(MAX_OPERATIONS * sizeof *history.operations),
            .open = (struct operation **)arena_zeroed(MAX_THREADS * sizeof *history.open)};
}

void mt_sched_invoke_(const void *details, const char *file, int line, const char *format, ...)
{
    struct thread *self = mt_sched_require_thread(file, line);
    struct position at = AT(file, line);
    va_list arguments;

    start_history();
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_INVOKE, .at = at});
    mt_sched_seq_cst_mark(self);
    mt_sched_changed(mt_sched_running, 0);
    if (history.open[self->id])
        FAIL(FAILURE_MISUSE, at, "T{} invokes an operation at {} before its last has responded.",
             self->id, at);
    if (history.count == MAX_OPERATIONS)
        FAIL(FAILURE_LIMIT, at, "A history has more than {} operations.", MAX_OPERATIONS);

    struct operation *operation = &history.operations[history.count++];
    *operation = (struct operation){.public = {.details = details,
                                               .thread = (int)self->id,
                                               .overlapped = history.running++ > 0},
                                    .invoked = steps_so_far(mt_sched_running),
                                    .stale_reads = self->stale_reads};
    history.open[self->id] = operation;
    va_start(arguments, format);
    if (mt_sched_running->execution->tracing) {
        operation->text = mt_sched_vformat(format, arguments);
        TRACE_ROW(mt_sched_running, ROW_OPERATION, at, "{}", operation->text);
    }
    va_end(arguments);
}

void mt_sched_respond_(const char *file, int line, const char *format, ...)
{
    struct thread *self = mt_sched_require_thread(file, line);
    struct position at = AT(file, line);
    va_list arguments;

    start_history();
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_RESPOND, .at = at});
    mt_sched_seq_cst_mark(self);

    struct operation *operation = history.open[self->id];
    if (!operation)
        FAIL(FAILURE_MISUSE, at, "T{} responds at {}, but has invoked nothing.", self->id, at);
    operation->responded = steps_so_far(mt_sched_running);
    operation->public.overlapped |= operation != &history.operations[history.count - 1];
    operation->public.stale = self->stale_reads != operation->stale_reads;
    history.open[self->id] = NULL;
    history.running--;
    va_start(arguments, format);
    if (mt_sched_running->execution->tracing) {
        const char *result = mt_sched_vformat(format, arguments);

        TRACE_ROW(mt_sched_running, ROW_RESULT, at, "-> {}", *result ? result : "done");
        if (operation->text)
            operation->text =
                mt_sched_format("%s -> %s", operation->text, *result ? result : "done");
    }
    va_end(arguments);
}

/* ---- The check ---- */

struct check {
    mt_sched_model *model;
    size_t size, stride;
    char *states; /* one for each depth */
    uint64_t *dead_ends;
    unsigned attempts;
};

/* Notes the dead end if asked to, and returns whether it was known. */
static bool is_dead_end(struct check *check, uint64_t placed, const char *state, bool note)
{
    if (!check->dead_ends && !note)
        return false;
    if (!check->dead_ends)
        check->dead_ends = arena_zeroed(DEAD_END_SLOTS * sizeof *check->dead_ends);
    for (size_t i = 0; i < check->size; i++)
        placed = hash_mix(placed + 1, (unsigned char)state[i]);

    uint64_t *slot = &check->dead_ends[placed % DEAD_END_SLOTS];
    bool known = *slot == placed;
    if (note)
        *slot = placed;
    return known;
}

/* placed is a hash of the set of operations that are in the order so far. */
static bool can_finish(struct check *check, unsigned depth, uint64_t placed)
{
    char *state = check->states + depth * check->stride, *next_state = state + check->stride;
    uint32_t first_response = UINT32_MAX;

    if (depth == history.count)
        return true;
    if (is_dead_end(check, placed, state, false))
        return false;

    /* An operation can come next unless one that is left ended before it began. */
    for (unsigned i = 0; i < history.count && history.operations[i].invoked < first_response; i++) {
        struct operation *operation = &history.operations[i];

        if (operation->placed)
            continue;
        if (first_response > operation->responded)
            first_response = operation->responded;
        if (++check->attempts == MAX_ATTEMPTS)
            FAIL(FAILURE_LIMIT, NOWHERE, "The history has too many orders to check.");
        memcpy(next_state, state, check->size);
        if (!check->model(next_state, &operation->public))
            continue;
        operation->placed = true;

        bool finished = can_finish(check, depth + 1, placed ^ hash_mix(hash_mix(i, 1U << 31), 1));
        operation->placed = false;
        if (finished)
            return true;
    }
    is_dead_end(check, placed, state, true);
    return false;
}

void mt_sched_check_history_(mt_sched_model *model, const void *initial_state, size_t size,
                             const char *file, int line)
{
    const struct thread *self = mt_sched_require_thread(file, line);
    struct position at = AT(file, line);
    struct check check = {.model = model, .size = size, .stride = (size + 15) & ~(size_t)15};

    start_history();
    if (history.running)
        FAIL(FAILURE_MISUSE, at, "T{} checks the history at {} while an operation is running.",
             self->id, at);
    check.states = memcpy(arena_allocate((history.count + 1) * check.stride), initial_state, size);
    if (can_finish(&check, 0, 0))
        return;

    for (const struct operation *each = history.operations;
         each < history.operations + history.count; each++)
        if (each->text)
            DETAIL("T{}, steps {} to {}: {}", each->public.thread, each->invoked, each->responded,
                   each->text);
    FAIL(FAILURE_NOT_LINEARIZABLE, at,
         "No order of these {} operations fits both the model and real time.", history.count);
}
