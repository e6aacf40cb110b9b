#include "sched/list/nodes.h"

const struct object_type mt_sched_slot_type = {sizeof(struct slot)};

static struct node *oldest, **newest;

void mt_sched_nodes_reset(void)
{
    oldest = NULL;
    newest = &oldest;
}

struct node *mt_sched_oldest_node(void)
{
    return oldest;
}

void mt_sched_add_node(const struct mt_list *address)
{
    struct slot *next = shadow_object(&address->next, &mt_sched_slot_type);

    if (next->node && next->side == NEXT && next->node->slots[PREV]->node == next->node)
        return;

    struct node *node = arena_allocate(sizeof *node);
    *node = (struct node){.address = address,
                          .slots = {next, shadow_object(&address->prev, &mt_sched_slot_type)}};
    for (enum side side = NEXT; side <= PREV; side++) {
        struct slot *slot = node->slots[side];

        if (slot->node) /* an earlier stack frame had a node half over this one */
            slot->node->freed = true;
        *slot = (struct slot){
            .object = slot->object, .node = node, .side = side, .target = MT_LIST_BUSY};
    }
    *newest = node;
    newest = &node->newer;
}

bool mt_sched_is_held(const struct slot *slot)
{
    return slot->holder && !slot->node->freed && read_pointer(slot->object.address) == MT_LIST_BUSY;
}

struct node *mt_sched_neighbour(const struct node *node, enum side side)
{
    const struct slot *slot = node->slots[side];

    /* Memory has the last word, since a plain store may have replaced what the hook saw. */
    const struct mt_list *target = node->freed ? MT_LIST_BUSY : read_pointer(slot->object.address);
    return node_at(target == MT_LIST_BUSY ? slot->target : target);
}

bool mt_sched_is_in_ring(const struct node *node)
{
    const struct node *at = node, *before = mt_sched_neighbour(node, PREV);

    if (!before || mt_sched_neighbour(before, NEXT) != node)
        return false;

    /* No node can be the next of two that it points back to, so this ends. */
    do {
        const struct node *next = mt_sched_neighbour(at, NEXT);

        if (!next || mt_sched_neighbour(next, PREV) != at)
            return false;
        at = next;
    } while (at != node);
    return true;
}

bool mt_sched_is_linked(const struct node *node)
{
    const struct node *before = mt_sched_neighbour(node, PREV),
                      *after = mt_sched_neighbour(node, NEXT);

    if (!before || !after || after == node)
        return false;

    const struct slot *around[] = {before->slots[NEXT], node->slots[PREV], node->slots[NEXT],
                                   after->slots[PREV]};
    bool cut_out = around[0]->holder;

    /* A scan may have freed the one before, which it had removed and left locked. */
    for (unsigned i = 0; i < 4; i++)
        cut_out = cut_out && around[i]->holder == around[0]->holder &&
                  (around[i]->node->freed || mt_sched_is_held(around[i]));
    return !cut_out && mt_sched_is_in_ring(node);
}
