#include "fuzz/list/model.h"

#include <string.h>

static uint8_t prev_of(const struct model *model, uint8_t node)
{
    uint8_t prev = node;

    while (model->next[prev] != node)
        prev = model->next[prev];
    return prev;
}

static bool alone(const struct model *model, uint8_t node)
{
    return model->next[node] == node;
}

static bool link_after(struct model *model, uint8_t at, const uint8_t *chain, unsigned length)
{
    for (unsigned i = 0; i < length; at = chain[i++]) {
        if (!alone(model, chain[i]))
            return false;
        model->next[chain[i]] = model->next[at];
        model->next[at] = chain[i];
    }
    return true;
}

/* A cursor on the node falls back to its predecessor. So a scan that always visits its cursor's
 * successor sees every element that stays in the list once, and in order. */
static bool unlink_node(struct model *model, uint8_t node)
{
    uint8_t prev = prev_of(model, node);

    for (unsigned thread = 0; thread < MAX_THREADS; thread++)
        if (model->cursor[thread] == node)
            model->cursor[thread] = prev;
    model->next[prev] = model->next[node];
    model->next[node] = node;
    return prev != node;
}

static bool behead(struct model *model, const struct event *event)
{
    for (unsigned i = 0; i < event->length; i++)
        if (model->next[event->at] != event->chain[i] || !unlink_node(model, event->chain[i]))
            return false;
    return alone(model, event->at);
}

static bool visit(struct model *model, const struct event *event)
{
    uint8_t *cursor = &model->cursor[event->thread];
    uint8_t node = event->chain[0];

    if (model->next[*cursor == NO_NODE ? event->at : *cursor] != node)
        return false;
    *cursor = node == event->at ? NO_NODE : node;
    return event->effect == VISITED || unlink_node(model, node);
}

static bool follows(const struct model *model, const struct event *event)
{
    for (unsigned i = 0; i < event->length; i++)
        if (model->next[i ? event->chain[i - 1] : event->at] != event->chain[i])
            return false;
    return true;
}

/* The calls that never wait can tell that a pointer is held, though only if somebody may hold it.
 * A scan holds its links between its operations too. */
static bool may_see_busy(const struct model *model, const struct mt_sched_operation *operation)
{
    for (unsigned thread = 0; thread < MAX_THREADS; thread++)
        if (model->cursor[thread] != NO_NODE)
            return true;
    return operation->overlapped || operation->stale;
}

static bool neighbours_fit(const struct model *model, const struct event *event)
{
    return (event->next == NO_NODE || model->next[event->at] == event->next) &&
           (event->prev == NO_NODE || model->next[event->prev] == event->at);
}

bool model_step(void *state, const struct mt_sched_operation *operation)
{
    const struct event *event = operation->details;
    struct model *model = state;

    if (!neighbours_fit(model, event))
        return event->effect == PEEKED && operation->stale;
    switch (event->effect) {
    case LOOKED:
    case PEEKED:
        return true;
    case SAW_ALONE:
        return alone(model, event->at) || operation->stale;
    case SAW_LINKED:
        return !alone(model, event->at) || may_see_busy(model, operation);
    case SAW_HELD:
        return may_see_busy(model, operation);
    case ADDED_AFTER:
        return link_after(model, event->at, event->chain, event->length);
    case ADDED_BEFORE:
        return link_after(model, prev_of(model, event->at), event->chain, event->length);
    case REFUSED:
        return !alone(model, event->at);
    case REMOVED:
        return unlink_node(model, event->at);
    case POPPED:
        return unlink_node(model, event->next);
    case BEHEADED:
        return behead(model, event);
    case VISITED:
    case SCANNED_OUT:
        return visit(model, event);
    case LEFT_SCAN:
        model->cursor[event->thread] = NO_NODE;
        return true;
    case READ_FROM_START:
        return follows(model, event);
    case ENDED:
        return memcmp(model->next, event->chain, event->length) == 0;
    }
    return false;
}

void model_init(struct model *model, const struct program *program)
{
    for (unsigned node = 0; node < MAX_NODES; node++)
        model->next[node] = node;
    memset(model->cursor, NO_NODE, sizeof model->cursor);
    for (unsigned i = NAMED_ELEMENTS; i-- > 0;) {
        uint8_t element = ELEMENT_A + i;

        if (program->home[i] != NO_NODE)
            link_after(model, program->home[i], &element, 1);
    }
}
