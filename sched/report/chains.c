#include "sched/report/chains.h"

static const char *target_name(const struct picture *picture, int target)
{
    if (target >= 0)
        return picture->nodes[target].name;
    return target == POINTS_TO_NULL ? "NULL" : "?";
}

static bool points_back(const struct picture *picture, int from)
{
    int to = (int)picture->nodes[from].target[NEXT];

    return to >= 0 && picture->nodes[to].target[PREV] == from;
}

/* Goes back to where a chain begins. A ring begins where it was entered. */
static int start_of(const struct picture *picture, int entry, const bool drawn[])
{
    int node = entry;

    for (unsigned hops = 0; hops < picture->count; hops++) {
        int previous = (int)picture->nodes[node].target[PREV];

        if (previous == entry && picture->nodes[previous].target[NEXT] == node)
            return entry;
        if (previous < 0 || drawn[previous] || picture->nodes[previous].target[NEXT] != node)
            break;
        node = previous;
    }
    return node;
}

static void add_chain(struct drawing *drawing, const struct picture *picture, int index,
                      bool drawn[])
{
    struct chain *chain = &drawing->chains[drawing->chain_count++];

    for (chain->count = 0; index >= 0 && !drawn[index]; chain->count++) {
        const struct picture_node *node = &picture->nodes[index];
        int next = (int)node->target[NEXT];
        bool both_ways = points_back(picture, index);

        drawn[index] = true;
        chain->labels[chain->count] =
            node->freed ? mt_sched_format("%s (freed)", node->name) : node->name;
        chain->joints[chain->count] =
            (struct joint){.next_held = node->holder[NEXT] != NO_THREAD,
                           .prev_held = both_ways && picture->nodes[next].holder[PREV] != NO_THREAD,
                           .one_way = !both_ways};
        index = next;
    }
    chain->labels[chain->count++] = index >= 0 ? mt_sched_format("(%s)", picture->nodes[index].name)
                                               : target_name(picture, index);
}

static void add_remarks(struct drawing *drawing, const struct picture *picture, int index)
{
    const struct picture_node *node = &picture->nodes[index];
    int previous = (int)node->target[PREV];

    for (enum side side = NEXT; side <= PREV; side++)
        if (node->holder[side] != NO_THREAD)
            drawing->remarks[drawing->remark_count++] = mt_sched_format(
                "T%u holds %s.%s", node->holder[side], node->name, side == NEXT ? "next" : "prev");
    if (previous == POINTS_TO_NULL ||
        (previous >= 0 && picture->nodes[previous].target[NEXT] != index))
        drawing->remarks[drawing->remark_count++] = mt_sched_format(
            "%s.prev %s %s", node->name, node->holder[PREV] == NO_THREAD ? "is" : "was",
            target_name(picture, previous));
}

void mt_sched_lay_out(struct drawing *drawing, const struct picture *picture)
{
    bool drawn[MAX_PICTURE_NODES] = {false};

    drawing->chain_count = drawing->remark_count = 0;
    for (int index = 0; index < (int)picture->count; index++) {
        while (!drawn[index])
            add_chain(drawing, picture, start_of(picture, index, drawn), drawn);
        add_remarks(drawing, picture, index);
    }
    if (picture->clipped)
        drawing->remarks[drawing->remark_count++] =
            mt_sched_format("only the first %d nodes are drawn", MAX_PICTURE_NODES);
}
