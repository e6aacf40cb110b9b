/* Sets a program up, runs its threads, and checks what they leave. */
#include "fuzz/list/notes.h"
#include "fuzz/list/operations.h"

static struct {
    struct call calls[MAX_INSTRUCTIONS];
    unsigned call_count, node_count;
} plan;

static uint64_t bit_of(uint8_t node)
{
    return node == NO_NODE ? 0 : UINT64_C(1) << node;
}

static void number_new_nodes(const struct program *program)
{
    uint8_t latest[MAX_THREADS] = {LIST_1, LIST_1, LIST_1, LIST_1};

    plan.call_count = program->length;
    plan.node_count = FIRST_NEW;
    for (unsigned i = 0; i < program->length; i++) {
        struct call *call = &plan.calls[i];

        call->is = program->instructions[i];
        call->number = i;
        if (call->is.at == LATEST_NEW)
            call->is.at = latest[call->is.thread];
        call->first_new = plan.node_count;
        call->new_count = new_nodes_for(&call->is);
        plan.node_count += call->new_count;
        if (call->new_count)
            latest[call->is.thread] = plan.node_count - 1;
    }
}

/* Returns the nodes that the program names. */
static uint64_t plan_calls(const struct program *program)
{
    uint64_t named_by[MAX_THREADS] = {0}, once = 0, twice = 0;

    number_new_nodes(program);
    for (unsigned i = program->length; i-- > 0;) {
        const struct instruction *is = &plan.calls[i].is;

        plan.calls[i].named_later = named_by[is->thread];
        named_by[is->thread] |= bit_of(is->at) | bit_of(is->element);
    }
    for (unsigned thread = 0; thread < MAX_THREADS; thread++) {
        twice |= once & named_by[thread];
        once |= named_by[thread];
    }
    for (struct call *call = plan.calls; call < plan.calls + plan.call_count; call++)
        call->named_by_others = twice | (once & ~named_by[call->is.thread]);
    return once;
}

static void run_thread(void *first_call)
{
    const struct call *first = first_call;

    for (const struct call *call = first; call < plan.calls + plan.call_count; call++)
        if (call->is.thread == first->is.thread)
            perform(call);
}

static void run_threads(void)
{
    int threads[MAX_THREADS] = {0};

    for (struct call *call = plan.calls; call < plan.calls + plan.call_count; call++)
        if (!threads[call->is.thread])
            threads[call->is.thread] = mt_sched_spawn(run_thread, call);
    for (unsigned thread = 0; thread < MAX_THREADS; thread++)
        if (threads[thread])
            mt_sched_join(threads[thread]);
}

void run_program(const struct program *program)
{
    uint64_t named = plan_calls(program);
    struct model start;

    model_init(&start, program);
    create_world(&start, plan.node_count, named, program->sharing);
    reset_notes(program->leaves_notes);
    run_threads();
    record_end();
    mt_sched_check_history(model_step, &start);
    free_world();
}
