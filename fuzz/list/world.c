#include "fuzz/list/world.h"

#include <stdlib.h>

/* At worst each instruction visits every node and adds it again. */
enum {
    MAX_EVENTS = MAX_INSTRUCTIONS * 2 * MAX_NODES
};

/* An item whose link is the head of a shared list. */
struct shared_head {
    long under_prev;
    struct mt_list_shared list;
    long under_next;
};

static struct {
    struct item *items[MAX_NODES]; /* NULL for an element that plays no part */
    bool freed[MAX_NODES];
    unsigned node_count;
    struct shared_head *shared; /* the first list's item, if it is shared */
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

struct mt_list_shared *shared_list(void)
{
    return world.shared ? &world.shared->list : NULL;
}

static long *under_next(uint8_t node)
{
    return node == LIST_1 && world.shared ? &world.shared->under_next
                                          : &world.items[node]->under_next;
}

void read_element(uint8_t node)
{
    (void)mt_sched_read(&world.items[node]->under_prev);
    (void)mt_sched_read(under_next(node));
}

void use_element(uint8_t node)
{
    mt_sched_write(&world.items[node]->under_prev, 1);
    mt_sched_write(under_next(node), 1);
}

void use_link(struct mt_list ends)
{
    mt_sched_write(under_next(node_at(ends.prev)), 1);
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

/* All are allocated before any is freed, so no two share an address. */
void create_world(const struct model *start, unsigned node_count, uint64_t named,
                  enum sharing sharing)
{
    world.node_count = node_count;
    world.event_count = 0;
    for (unsigned node = 0; node < world.node_count; node++) {
        bool needed = node < ELEMENT_A || node >= FIRST_NEW || start->next[node] != node ||
                      (named >> node & 1);
        size_t size = node == LIST_1 && sharing ? sizeof(struct shared_head) : sizeof(struct item);

        world.freed[node] = !needed;
        world.items[node] = needed ? calloc(1, size) : NULL;
        if (needed) {
            mt_sched_assert(world.items[node]);
            mt_sched_name(world.items[node], name_of(node));
            mt_sched_name(link_of(node), name_of(node));
        }
    }
    world.shared = sharing ? (struct shared_head *)(void *)world.items[LIST_1] : NULL;
    if (sharing == SHARED_AND_WRAPPING)
        world.shared->list.arrived_ = world.shared->list.left_ = UINTPTR_MAX;
    for (unsigned node = 0; node < FIRST_NEW; node++) {
        if (world.items[node]) {
            link_of(node)->next = link_of(start->next[node]);
            link_of(start->next[node])->prev = link_of(node);
        }
    }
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
void record_end(void)
{
    struct event *end = new_event(NULL, ENDED, LIST_1);

    end->length = world.node_count;
    for (unsigned node = 0; node < world.node_count; node++)
        end->chain[node] = world.freed[node] ? node : checked_successor(node);
    mt_sched_invoke(end, "read the final links");
    mt_sched_respond("L1.next = %s, L2.next = %s", name_of(end->chain[LIST_1]),
                     name_of(end->chain[LIST_2]));
}

void free_world(void)
{
    for (unsigned node = 0; node < world.node_count; node++)
        if (!world.freed[node])
            free_node(node);
}
