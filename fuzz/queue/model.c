#include "fuzz/queue/model.h"

#include <string.h>

bool model_step(void *state, const struct mt_sched_operation *operation)
{
    const struct call *call = operation->details;
    struct model *model = state;
    uint8_t *nodes = model->nodes[call->queue], *length = &model->length[call->queue];

    if (call->is_push) {
        if (*length == MAX_NODES)
            return false;
        nodes[(*length)++] = call->node;
        return true;
    }
    if (*length == 0 || call->node != nodes[0])
        return *length == 0 && call->node == NO_NODE;
    memmove(nodes, nodes + 1, --*length);
    nodes[*length] = 0;
    return true;
}
