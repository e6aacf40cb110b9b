/* The operations that add. */
#include "fuzz/list/steps.h"

static struct event *new_add(const struct call *call, bool before, uint8_t at, const uint8_t *chain,
                             unsigned length)
{
    struct event *event = new_event(call, before ? ADDED_BEFORE : ADDED_AFTER, at);

    while (event->length < length)
        event->chain[event->length++] = *chain++;
    return event;
}

static const char *verb(bool before)
{
    return before ? "append" : "insert";
}

void add_private(const struct call *call, bool before, uint8_t at, uint8_t node)
{
    mt_sched_invoke(new_add(call, before, at, &node, 1), "%s(%s, %s)", verb(before), name_of(at),
                    name_of(node));
    if (before)
        mt_list_append(link_of(at), link_of(node));
    else
        mt_list_insert(link_of(at), link_of(node));
    mt_sched_respond("done");
}

void add_chain(const struct call *call, bool before, uint8_t at, const uint8_t *chain,
               unsigned length)
{
    struct mt_list *first = length ? link_of(chain[0]) : NULL;
    struct mt_list *last = length ? link_of(chain[length - 1]) : NULL;

    mt_sched_invoke(new_add(call, before, at, chain, length), "%s_chain(%s, %s, %s)", verb(before),
                    name_of(at), name_of(length ? chain[0] : NO_NODE),
                    name_of(length ? chain[length - 1] : NO_NODE));
    if (before)
        mt_list_append_chain(link_of(at), first, last);
    else
        mt_list_insert_chain(link_of(at), first, last);
    mt_sched_respond("done");
}

void try_add(const struct call *call, bool before, uint8_t at, uint8_t node)
{
    struct event *event = new_add(call, before, at, &node, 1);
    long added;

    mt_sched_invoke(event, "try_%s(%s, %s)", verb(before), name_of(at), name_of(node));
    added = before ? mt_list_try_append(link_of(at), link_of(node))
                   : mt_list_try_insert(link_of(at), link_of(node));
    mt_sched_assert(added == 0 || added == 1);
    if (!added) {
        event->effect = REFUSED;
        event->at = node;
        leave_note(call, node);
    }
    mt_sched_respond("%ld", added);
}

void run_add(const struct call *call)
{
    add_private(call, call->is.operation == APPEND, call->is.at, call->first_new);
}

void run_add_chain(const struct call *call)
{
    uint8_t chain[MAX_CHAIN];

    for (unsigned i = 0; i < call->new_count; i++) {
        chain[i] = call->first_new + i;
        if (i > 0) {
            mt_sched_write(&link_of(chain[i - 1])->next, link_of(chain[i]));
            mt_sched_write(&link_of(chain[i])->prev, link_of(chain[i - 1]));
        }
    }
    add_chain(call, call->is.operation == APPEND_CHAIN, call->is.at, chain, call->new_count);
}

void run_try_add(const struct call *call)
{
    uint8_t node = call->is.element;

    if (node == NO_NODE) {
        node = call->first_new;
        mt_list_init(link_of(node));
    }
    try_add(call, call->is.operation == TRY_APPEND, call->is.at, node);
}
