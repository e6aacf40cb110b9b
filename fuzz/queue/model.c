#include "fuzz/queue/model.h"

#include <string.h>

bool model_step(void *state, const struct mt_sched_operation *operation)
{
    const struct call *call = operation->details;
    struct model *model = state;
    uint8_t *nodes = model->nodes[call->queue], *length = &model->length[call->queue];

    if (call->is_push) {
        uint8_t *last_pop_began = &model->last_pop_began[call->queue];

        /* A node that left before an earlier one's pop began cannot be behind it. The pops would
         * show that too, but only after every order of the pushes in between had been tried. */
        if (*length == MAX_NODES || call->pop_ended <= *last_pop_began)
            return false;
        if (*last_pop_began < call->pop_began)
            *last_pop_began = call->pop_began;
        nodes[(*length)++] = call->node;
        return true;
    }
    if (*length == 0 || call->node != nodes[0])
        return *length == 0 && call->node == NO_NODE;
    memmove(nodes, nodes + 1, --*length);
    nodes[*length] = 0;
    return true;
}
