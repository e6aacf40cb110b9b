/* The operations that remove, and what then becomes of the element. */
#include "fuzz/list/steps.h"

static uint8_t destination(enum fate fate)
{
    return fate < APPEND_TO_2 ? LIST_1 : LIST_2;
}

static bool adds_blindly(enum fate fate)
{
    return fate == APPEND_TO_1 || fate == INSERT_IN_1 || fate == APPEND_TO_2 || fate == INSERT_IN_2;
}

static bool adds_before(enum fate fate)
{
    return fate != INSERT_IN_1 && fate != INSERT_IN_2;
}

static void unlock_removed(const struct call *call, uint8_t node)
{
    if (call->is.operation == POP_AND_INIT)
        MT_LIST_INIT(link_of(node));
    else
        mt_list_unlock_self(link_of(node));
}

bool claim(const struct call *call, uint8_t node, bool locked)
{
    bool ours = !(call->named_by_others >> node & 1);

    if (ours || locked)
        use_element(node);
    if (!ours && locked)
        unlock_removed(call, node);
    return ours;
}

void dispose(const struct call *call, uint8_t node, bool locked)
{
    enum fate fate = call->is.fate;

    if (fate == FREE && !(call->named_later >> node & 1)) {
        free_node(node);
    } else if (adds_blindly(fate)) {
        add_private(call, adds_before(fate), destination(fate), node);
    } else {
        if (locked)
            unlock_removed(call, node);
        if (fate == TRY_APPEND_TO_1 || fate == TRY_APPEND_TO_2)
            try_add(call, true, destination(fate), node);
    }
}

void run_delete(const struct call *call)
{
    uint8_t node = call->is.element;
    struct event *event = new_event(call, REMOVED, node);
    long removed;

    mt_sched_invoke(event, "delete(%s)", name_of(node));
    removed = mt_list_delete(link_of(node));
    mt_sched_assert(removed == 0 || removed == 1);
    if (!removed) {
        event->effect = LOOKED;
        event->next = node;
        leave_note(call, node);
    }
    mt_sched_respond("%ld", removed);
    if (claim(call, node, false))
        dispose(call, node, false);
}

void run_pop(const struct call *call)
{
    bool locked = call->is.operation != POP, ours;
    struct mt_list *head = link_of(call->is.at);
    struct event *event = new_event(call, LOOKED, call->is.at);
    struct item *item;

    mt_sched_invoke(event, "pop%s(%s)", locked ? "_locked" : "", name_of(call->is.at));
    item = locked ? MT_LIST_POP_LOCKED(head, struct item *, link)
                  : MT_LIST_POP(head, struct item *, link);
    if (!item) {
        event->next = call->is.at;
        leave_note(call, call->is.at);
        mt_sched_respond("NULL");
        return;
    }
    event->effect = POPPED;
    event->next = node_at(&item->link);
    ours = claim(call, event->next, locked);
    mt_sched_respond("%s", name_of(event->next));
    if (ours)
        dispose(call, event->next, locked);
}

/* Plain reads, as callers make them: the chain must be private by now. */
static void read_chain(struct mt_list *first, struct event *event)
{
    struct mt_list *last = NULL;

    for (struct mt_list *link = first; link; link = mt_sched_read(&link->next)) {
        if (event->length == MAX_NODES)
            mt_sched_fail("the beheaded chain does not end in NULL");
        event->chain[event->length++] = node_at(link);
        if (last && mt_sched_read(&link->prev) != last)
            mt_sched_fail("the beheaded chain is not linked both ways");
        last = link;
    }
    if (first && mt_sched_read(&first->prev) != last)
        mt_sched_fail("the beheaded chain's first prev is not its last element");
}

void run_behead(const struct call *call)
{
    struct event *event = new_event(call, BEHEADED, call->is.at);
    enum fate fate = call->is.fate;

    mt_sched_invoke(event, "behead(%s)", name_of(call->is.at));
    read_chain(mt_list_behead(link_of(call->is.at)), event);
    mt_sched_respond("%s, a chain of %u", name_of(event->length ? event->chain[0] : NO_NODE),
                     event->length);
    for (unsigned i = 0; i < event->length; i++) {
        uint8_t node = event->chain[i];
        bool ours = claim(call, node, false);

        if (adds_blindly(fate))
            continue;
        if (!ours || fate != FREE)
            mt_list_init(link_of(node));
        if (ours)
            dispose(call, node, false);
    }
    if (adds_blindly(fate))
        add_chain(call, adds_before(fate), destination(fate), event->chain, event->length);
}
