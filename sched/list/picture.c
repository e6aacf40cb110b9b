#include "sched/list/picture.h"

#include <stdio.h>

#include "sched/report/names.h"

const char *mt_sched_node_name(const struct mt_list *address)
{
    size_t offset;

    if (!address || address == MT_LIST_BUSY)
        return address ? "BUSY" : "NULL";

    /* A node goes by the name of the structure around it, unless that has an earlier one. */
    const char *name = mt_sched_object_name(address, &offset);
    for (const struct node *other = mt_sched_oldest_node(); offset && other; other = other->newer)
        if (other->address != address && (uintptr_t)address - (uintptr_t)other->address <= offset)
            return mt_sched_name_of(address);
    return name;
}

const char *mt_sched_slot_name(const volatile void *address)
{
    const struct slot *slot = slot_at(address);

    if (!slot)
        return mt_sched_name_of(address);
    return mt_sched_format("%s.%s", mt_sched_node_name(slot->node->address),
                           slot->side == NEXT ? "next" : "prev");
}

static const char *pointer_name(wide value, unsigned size)
{
    (void)size;
    return mt_sched_node_name((const struct mt_list *)(uintptr_t)value);
}

const struct atomic_style mt_sched_link_style = {mt_sched_slot_name, pointer_name};

static int index_of_target(const struct node *node, enum side side)
{
    const struct slot *slot = node->slots[side];
    const struct node *target = mt_sched_neighbour(node, side);

    if (slot->target == MT_LIST_BUSY) /* it may hold garbage */
        return target && mt_sched_neighbour(target, !side) == node ? target->index
                                                                   : POINTS_ELSEWHERE;
    if (target)
        return target->index;
    return slot->target ? POINTS_ELSEWHERE : POINTS_TO_NULL;
}

/* Nodes that nothing points to any more would only crowd the picture. */
static bool is_worth_drawing(const struct node *node)
{
    if (!node->freed)
        return true;
    for (const struct node *other = mt_sched_oldest_node(); other; other = other->newer)
        if (!other->freed &&
            (mt_sched_neighbour(other, NEXT) == node || mt_sched_neighbour(other, PREV) == node))
            return true;
    return false;
}

void mt_sched_draw_lists(void)
{
    struct picture *picture = mt_sched_trace_picture(mt_sched_running->execution->plan.trace);
    for (struct node *node = mt_sched_oldest_node(); node; node = node->newer) {
        node->index = POINTS_ELSEWHERE;
        if (picture->count == MAX_PICTURE_NODES)
            picture->clipped = true;
        else if (is_worth_drawing(node))
            node->index = (int)picture->count++;
    }
    for (const struct node *node = mt_sched_oldest_node(); node; node = node->newer) {
        if (node->index < 0)
            continue;

        struct picture_node *drawn = &picture->nodes[node->index];
        snprintf(drawn->name, sizeof drawn->name, "%s", mt_sched_node_name(node->address));
        drawn->freed = node->freed;
        for (enum side side = NEXT; side <= PREV; side++) {
            const struct slot *slot = node->slots[side];

            drawn->target[side] = (int8_t)index_of_target(node, side);
            drawn->holder[side] =
                mt_sched_is_held(slot) ? (uint16_t)slot->holder->thread->id : NO_THREAD;
        }
    }
}
