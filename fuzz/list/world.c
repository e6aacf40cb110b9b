/* Sets a program up, runs its threads, and checks what they leave. */
#include "fuzz/list/world.h"

#include <stdlib.h>

/* At worst each instruction visits every node and adds it again. */
enum {
    MAX_EVENTS = MAX_INSTRUCTIONS * 2 * MAX_NODES
};

static struct {
    struct item *items[MAX_NODES]; /* NULL for an element that plays no part */
    bool freed[MAX_NODES];
    unsigned node_count;
    struct call calls[MAX_INSTRUCTIONS];
    unsigned call_count;
    struct event events[MAX_EVENTS];
    unsigned event_count;
} world;

const char *name_of(uint8_t node)
{
    static const char names[MAX_NODES][4] = {
        "L1",  "L2",  "A",   "B",   "C",   "D",   "n1",  "n2",  "n3",  "n4",  "n5",
        "n6",  "n7",  "n8",  "n9",  "n10", "n11", "n12", "n13", "n14", "n15", "n16",
        "n17", "n18", "n19", "n20", "n21", "n22", "n23", "n24", "n25", "n26", "n27",
        "n28", "n29", "n30", "n31", "n32", "n33", "n34", "n35", "n36"};

    return node == NO_NODE ? "NULL" : names[node];
}

struct mt_list *link_of(uint8_t node)
{
    return &world.items[node]->link;
}

/* By address alone, since another thread may have freed the node. */
uint8_t node_at(const struct mt_list *link)
{
    for (unsigned node = 0; node < world.node_count; node++)
        if (world.items[node] && link == link_of(node))
            return node;
    mt_sched_fail("the list gave %s in place of a node",
                  link == MT_LIST_BUSY ? "MT_LIST_BUSY" : "a stray or null pointer");
}

void free_node(uint8_t node)
{
    if (world.freed[node])
        mt_sched_fail("%s was removed twice", name_of(node));
    world.freed[node] = true;
    free(world.items[node]);
}

void use_element(uint8_t node)
{
    mt_sched_write(&world.items[node]->under_prev, 1);
    mt_sched_write(&world.items[node]->under_next, 1);
}

void use_link(struct mt_list ends)
{
    mt_sched_write(&world.items[node_at(ends.prev)]->under_next, 1);
    mt_sched_write(&world.items[node_at(ends.next)]->under_prev, 1);
}

struct event *new_event(const struct call *call, enum effect effect, uint8_t at)
{
    struct event *event;

    if (world.event_count == MAX_EVENTS)
        mt_sched_fail("a scan goes round and round");
    event = &world.events[world.event_count++];
    event->effect = effect;
    event->thread = call ? call->is.thread : 0;
    event->at = at;
    event->prev = event->next = NO_NODE;
    event->length = 0;
    return event;
}

static uint64_t bit_of(uint8_t node)
{
    return node == NO_NODE ? 0 : UINT64_C(1) << node;
}

/* Returns the nodes that the program names. */
static uint64_t plan_calls(const struct program *program)
{
    uint64_t named_by[MAX_THREADS] = {0}, once = 0, twice = 0;

    world.call_count = program->length;
    for (unsigned i = program->length; i-- > 0;) {
        const struct instruction *is = &program->instructions[i];

        world.calls[i].is = *is;
        world.calls[i].named_later = named_by[is->thread];
        named_by[is->thread] |= bit_of(is->at) | bit_of(is->element);
    }
    for (unsigned thread = 0; thread < MAX_THREADS; thread++) {
        twice |= once & named_by[thread];
        once |= named_by[thread];
    }
    world.node_count = FIRST_NEW;
    for (struct call *call = world.calls; call < world.calls + world.call_count; call++) {
        call->named_by_others = twice | (once & ~named_by[call->is.thread]);
        call->first_new = world.node_count;
        call->new_count = new_nodes_for(&call->is);
        world.node_count += call->new_count;
    }
    return once;
}

/* All are allocated before any is freed, so no two share an address. */
static void create_nodes(const struct model *start, uint64_t named)
{
    for (unsigned node = 0; node < world.node_count; node++) {
        bool needed = node < ELEMENT_A || node >= FIRST_NEW || start->next[node] != node ||
                      (named & bit_of(node));

        world.freed[node] = !needed;
        world.items[node] = needed ? calloc(1, sizeof(struct item)) : NULL;
        if (needed) {
            mt_sched_assert(world.items[node]);
            mt_sched_name(world.items[node], name_of(node));
            mt_sched_name(link_of(node), name_of(node));
        }
    }
    for (unsigned node = 0; node < FIRST_NEW; node++) {
        if (world.items[node]) {
            link_of(node)->next = link_of(start->next[node]);
            link_of(start->next[node])->prev = link_of(node);
        }
    }
}

static void run_thread(void *first_call)
{
    const struct call *first = first_call;

    for (const struct call *call = first; call < world.calls + world.call_count; call++)
        if (call->is.thread == first->is.thread)
            perform(call);
}

static void run_threads(void)
{
    int threads[MAX_THREADS] = {0};

    for (struct call *call = world.calls; call < world.calls + world.call_count; call++)
        if (!threads[call->is.thread])
            threads[call->is.thread] = mt_sched_spawn(run_thread, call);
    for (unsigned thread = 0; thread < MAX_THREADS; thread++)
        if (threads[thread])
            mt_sched_join(threads[thread]);
}

static uint8_t checked_successor(uint8_t node)
{
    const struct mt_list *link = link_of(node);
    uint8_t next;

    if (link->next == MT_LIST_BUSY || link->prev == MT_LIST_BUSY)
        mt_sched_fail("%s is left locked", name_of(node));
    next = node_at(link->next);
    if (world.freed[next])
        mt_sched_fail("%s is left pointing to %s, which is freed", name_of(node), name_of(next));
    if (link->next->prev != link)
        mt_sched_fail("%s is left pointing to %s, which does not point back", name_of(node),
                      name_of(next));
    return next;
}

/* The final links join the history, so that the model notices an element lost or doubled. */
static void record_end(void)
{
    struct event *end = new_event(NULL, ENDED, LIST_1);

    end->length = world.node_count;
    for (unsigned node = 0; node < world.node_count; node++)
        end->chain[node] = world.freed[node] ? node : checked_successor(node);
    mt_sched_invoke(end, "read the final links");
    mt_sched_respond("L1.next = %s, L2.next = %s", name_of(end->chain[LIST_1]),
                     name_of(end->chain[LIST_2]));
}

void run_program(const struct program *program)
{
    struct model start;

    model_init(&start, program);
    world.event_count = 0;
    create_nodes(&start, plan_calls(program));
    run_threads();
    record_end();
    mt_sched_check_history(model_step, &start);
    for (unsigned node = 0; node < world.node_count; node++)
        if (!world.freed[node])
            free_node(node);
}
