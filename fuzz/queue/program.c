/* Sets a program up, runs its threads, and checks what they leave. */
#include "fuzz/queue/program.h"

#include <string.h>

#include "fuzz/queue/freezable_queue.h"
#include "fuzz/queue/model.h"

/* The program's calls, then those that drain each queue and probe it. */
enum {
    MAX_CALLS = MAX_INSTRUCTIONS + MAX_NODES + 3 * QUEUES,
    /* A call retries only when another has changed a link, which each does at most three times. */
    MAX_ACCESSES = 30 * MAX_CALLS * MAX_CALLS
};

struct item {
    struct mt_queue_node node;
    int payload; /* plain, and written by each owner in turn */
};

static struct {
    const struct program *program;
    struct mt_queue queues[QUEUES];
    struct item items[MAX_NODES];
    struct call calls[MAX_CALLS];
    unsigned call_count;
    struct call *last_push[MAX_NODES];
    int freezable; /* the scheduler's number for thread 0, until that has frozen; else -1 */
    int accesses;  /* that it has made */
    int all_accesses;
    struct mt_sched_mutex thaw;
} world;

static const char *name_of(uint8_t node)
{
    static const char names[MAX_NODES][2] = {"A", "B", "C", "D", "E", "F", "G", "H",
                                             "I", "J", "K", "L", "M", "N", "O", "P",
                                             "R", "S", "U", "V", "W", "X", "Y"};

    return node == NO_NODE ? "NULL" : names[node];
}

static void before_access(void)
{
    int freeze_at = world.program->freeze_at;

    if (++world.all_accesses > MAX_ACCESSES)
        mt_sched_fail("the calls keep retrying, and none of them finishes");
    if (mt_sched_self() != world.freezable)
        return;
    if (freeze_at == AT_ANY_STEP ? mt_sched_choose(2) : ++world.accesses == freeze_at) {
        world.freezable = -1;
        mt_sched_note("frozen until the others have finished");
        mt_sched_lock(&world.thaw);
        mt_sched_unlock(&world.thaw);
    }
}

static struct call *new_call(bool is_push, uint8_t queue, uint8_t node)
{
    if (world.call_count == MAX_CALLS)
        mt_sched_fail("Q%d gives more nodes than there are", queue + 1);
    world.calls[world.call_count] = (struct call){is_push, queue, node, 0, UINT8_MAX};
    return &world.calls[world.call_count++];
}

static void push(uint8_t queue, uint8_t node)
{
    mt_sched_write(&world.items[node].payload, 1);
    world.last_push[node] = new_call(true, queue, node);
    mt_sched_invoke(world.last_push[node], "push(Q%d, %s)", queue + 1, name_of(node));
    mt_queue_push(&world.queues[queue], &world.items[node].node);
    mt_sched_respond("done");
}

static uint8_t number_of(const struct mt_queue_node *popped)
{
    for (unsigned node = 0; popped && node < MAX_NODES; node++)
        if (popped == &world.items[node].node)
            return node;
    if (popped)
        mt_sched_fail("pop gave a dummy or a stray pointer");
    return NO_NODE;
}

static uint8_t pop(uint8_t queue)
{
    struct call *call = new_call(false, queue, NO_NODE);
    struct mt_queue *from = &world.queues[queue];
    struct mt_queue_node *popped;

    mt_sched_invoke(call, "pop(Q%d)", queue + 1);
    popped = mt_queue_pop(from);
    call->node = number_of(popped);
    mt_sched_respond("%s", name_of(call->node));
    if (popped && world.last_push[call->node]) {
        world.last_push[call->node]->pop_began = (uint8_t)(call - world.calls);
        world.last_push[call->node]->pop_ended = (uint8_t)world.call_count;
    }
    if (popped) {
        if (from->dummy_.next_.is.node == popped || from->tail_.is.node == popped)
            mt_sched_fail("%s is popped, but Q%d still points to it", name_of(call->node),
                          queue + 1);
        mt_sched_write(&world.items[call->node].payload, 0);
    }
    return call->node;
}

/* Which node is new to an instruction must not depend on the schedule. */
static uint8_t new_node_for(unsigned instruction)
{
    return world.program->start_length[0] + world.program->start_length[1] + instruction;
}

static void run_thread(void *number)
{
    const struct program *program = world.program;
    uint8_t hand[MAX_INSTRUCTIONS], held = 0;

    if ((uintptr_t)number == 0 && program->freeze_at != NEVER)
        world.freezable = mt_sched_self();
    for (unsigned i = 0; i < program->length; i++) {
        struct instruction is = program->instructions[i];
        uint8_t queue = is.operation == POP_2 || is.operation == PUSH_2;

        if (is.thread != (uintptr_t)number)
            continue;
        if (is.operation == PUSH_1 || is.operation == PUSH_2) {
            push(queue, held ? hand[--held] : new_node_for(i));
        } else {
            hand[held] = pop(queue);
            held += hand[held] != NO_NODE;
        }
    }
}

static void run_threads(const struct program *program)
{
    int threads[MAX_THREADS] = {0};

    if (program->freeze_at != NEVER)
        mt_sched_lock(&world.thaw);
    for (unsigned i = 0; i < program->length; i++) {
        uintptr_t number = program->instructions[i].thread;

        if (!threads[number])
            threads[number] = mt_sched_spawn(run_thread, (void *)number);
    }
    for (unsigned number = 1; number < MAX_THREADS; number++)
        if (threads[number])
            mt_sched_join(threads[number]);
    if (program->freeze_at != NEVER)
        mt_sched_unlock(&world.thaw);
    if (threads[0])
        mt_sched_join(threads[0]);
}

/* Links the starting nodes plainly, which keeps their pushes out of every report. */
static void set_up(const struct program *program, struct model *model)
{
    static const char *const names[QUEUES][2] = {{"Q1.head", "Q1.tail"}, {"Q2.head", "Q2.tail"}};
    uint8_t node;

    memset(&world, 0, sizeof world);
    world.program = program;
    world.freezable = -1;
    for (node = 0; node <= new_node_for(program->length); node++) {
        mt_queue_node_init(&world.items[node].node);
        mt_sched_name(&world.items[node].payload, name_of(node));
        mt_sched_name(&world.items[node].node, name_of(node));
    }
    node = 0;
    for (unsigned i = 0; i < QUEUES; i++) {
        struct mt_queue *queue = &world.queues[i];

        mt_queue_init(queue);
        mt_sched_name(&queue->dummy_, names[i][0]);
        mt_sched_name(&queue->tail_, names[i][1]);
        for (; model->length[i] < program->start_length[i]; node++) {
            queue->tail_.is.node->next_.is.node = &world.items[node].node;
            queue->tail_.is.node = &world.items[node].node;
            model->nodes[i][model->length[i]++] = node;
        }
    }
}

/* What is left joins the history, so that the model notices a node lost or doubled. Then one more
 * node goes through, which it does not if the tail has gone astray. */
static void drain_and_probe(uint8_t queue)
{
    while (pop(queue) != NO_NODE)
        continue;
    push(queue, new_node_for(world.program->length));
    pop(queue);
}

static bool uses_second_queue(const struct program *program)
{
    for (unsigned i = 0; i < program->length; i++)
        if (program->instructions[i].operation >= POP_2)
            return true;
    return false;
}

void run_program(const struct program *program)
{
    struct model start = {0};

    set_up(program, &start);
    run_threads(program);
    drain_and_probe(0);
    if (uses_second_queue(program))
        drain_and_probe(1);
    mt_sched_check_history(model_step, &start);
}
