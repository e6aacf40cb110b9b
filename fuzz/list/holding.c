/* The operations that look, and those that lock and then unlock. */
#include "fuzz/list/steps.h"

void run_test(const struct call *call)
{
    bool inverted = call->is.operation == INLIST;
    uint8_t node = call->is.at;
    struct event *event = new_event(call, SAW_LINKED, node);
    long result;

    mt_sched_invoke(event, "%s(%s)", inverted ? "inlist" : "isempty", name_of(node));
    result = inverted ? mt_list_inlist(link_of(node)) : mt_list_isempty(link_of(node));
    mt_sched_assert(result == 0 || result == 1);
    if (result != inverted)
        event->effect = SAW_ALONE;
    mt_sched_respond("%ld", result);
    /* An element's only user may take it back on finding it detached. */
    if (event->effect == SAW_ALONE && node >= ELEMENT_A && claim(call, node, false))
        dispose(call, node, false);
}

void run_peek(const struct call *call)
{
    bool back = call->is.operation == PEEK_PREV;
    struct mt_list *at = link_of(call->is.at);
    struct event *event = new_event(call, PEEKED, call->is.at);
    uint8_t *seen = back ? &event->prev : &event->next;

    mt_sched_invoke(event, "peek_%s(%s)", back ? "prev" : "next", name_of(call->is.at));
    *seen = node_at(back ? mt_list_peek_prev(at) : mt_list_peek_next(at));
    mt_sched_respond("%s", name_of(*seen));
}

/* ---- One link ---- */

static struct mt_list cut(const struct call *call, bool before)
{
    struct mt_list *at = link_of(call->is.at);

    if (call->is.option & OLDER_NAME)
        return before ? mt_list_cut_before(at) : mt_list_cut_after(at);
    if (!(call->is.option & ITERATOR_NAME))
        return before ? mt_list_lock_prev(at) : mt_list_lock_next(at);
    if (before)
        return (struct mt_list){.prev = _mt_list_lock_prev(at), .next = at};
    return (struct mt_list){.prev = at, .next = _mt_list_lock_next(at)};
}

static void join(const struct call *call, struct mt_list ends, bool before)
{
    if (call->is.option & OLDER_NAME)
        mt_list_reconnect(ends);
    else if (!(call->is.option & ITERATOR_NAME))
        mt_list_unlock_link(ends);
    else if (before)
        _mt_list_unlock_prev(ends.next, ends.prev);
    else
        _mt_list_unlock_next(ends.prev, ends.next);
}

static void put_between(const struct call *call, uint8_t node, struct mt_list ends)
{
    if (call->is.option & OLDER_NAME)
        mt_list_connect_elem(link_of(node), ends);
    else
        mt_list_unlock_full(link_of(node), ends);
}

/* Uses a held link beside event->at, and notes its far end. */
static void saw_link(struct event *event, struct mt_list ends, bool before)
{
    mt_sched_assert((before ? ends.next : ends.prev) == link_of(event->at));
    if (before)
        event->prev = node_at(ends.prev);
    else
        event->next = node_at(ends.next);
    use_link(ends);
    read_notes(node_at(ends.prev));
}

static void respond_with_ends(struct mt_list ends)
{
    mt_sched_respond("between %s and %s", name_of(node_at(ends.prev)), name_of(node_at(ends.next)));
}

void run_cut(const struct call *call)
{
    bool before = call->is.operation == CUT_BEFORE;
    struct event *event = new_event(call, LOOKED, call->is.at);
    struct mt_list ends;

    mt_sched_invoke(event, "lock_%s(%s), unlock_link", before ? "prev" : "next",
                    name_of(call->is.at));
    ends = cut(call, before);
    saw_link(event, ends, before);
    join(call, ends, before);
    respond_with_ends(ends);
}

void run_fill(const struct call *call)
{
    bool before = call->is.operation == FILL_BEFORE;
    struct event *event = new_event(call, before ? ADDED_BEFORE : ADDED_AFTER, call->is.at);
    struct mt_list ends;

    event->chain[event->length++] = call->first_new;
    mt_sched_invoke(event, "lock_%s(%s), unlock_full(%s)", before ? "prev" : "next",
                    name_of(call->is.at), name_of(call->first_new));
    ends = cut(call, before);
    saw_link(event, ends, before);
    put_between(call, call->first_new, ends);
    respond_with_ends(ends);
}

void run_try_cut(const struct call *call)
{
    struct event *event = new_event(call, LOOKED, call->is.at);
    struct mt_list ends;

    mt_sched_invoke(event, "try_lock_prev(%s), unlock_link", name_of(call->is.at));
    ends = mt_list_try_lock_prev(link_of(call->is.at));
    if (!ends.next) {
        mt_sched_assert(!ends.prev);
        event->effect = SAW_HELD;
        mt_sched_respond("held");
        return;
    }
    saw_link(event, ends, true);
    join(call, ends, true);
    respond_with_ends(ends);
}

/* ---- An element ---- */

static struct mt_list hold(const struct call *call, struct event *event, bool links_too)
{
    struct mt_list *element = link_of(call->is.element);
    struct mt_list ends;

    if (!links_too)
        ends = mt_list_lock_elem(element);
    else if (call->is.option & OLDER_NAME)
        ends = mt_list_cut_around(element);
    else
        ends = mt_list_lock_full(element);
    event->prev = node_at(ends.prev);
    event->next = node_at(ends.next);
    use_element(call->is.element);
    read_notes(call->is.element);
    if (links_too)
        use_link(ends);
    return ends;
}

void run_hold(const struct call *call)
{
    bool links_too = call->is.operation == HOLD_AROUND;
    const char *what = links_too ? "full" : "elem";
    uint8_t node = call->is.element;
    struct event *event = new_event(call, LOOKED, node);
    struct mt_list ends;

    mt_sched_invoke(event, "lock_%s(%s), unlock_%s", what, name_of(node), what);
    ends = hold(call, event, links_too);
    if (links_too)
        put_between(call, node, ends);
    else
        mt_list_unlock_elem(link_of(node), ends);
    respond_with_ends(ends);
}

void run_unlink(const struct call *call)
{
    uint8_t node = call->is.element;
    struct event *event = new_event(call, LOOKED, node);
    struct mt_list ends;
    bool was_linked, ours;

    mt_sched_invoke(event, "lock_full(%s), unlock_link", name_of(node));
    ends = hold(call, event, true);
    was_linked = event->next != node;
    if (was_linked)
        event->effect = REMOVED;
    join(call, ends, false);
    ours = claim(call, node, was_linked);
    respond_with_ends(ends);
    if (ours)
        dispose(call, node, was_linked);
}

void run_hold_and_add(const struct call *call)
{
    uint8_t node = call->is.element;
    struct event *event = new_event(call, LOOKED, node);
    struct mt_list ends;

    mt_sched_invoke(event, "lock_elem(%s), append to %s if detached", name_of(node),
                    name_of(call->is.at));
    ends = hold(call, event, false);
    if (event->next == node) {
        event->effect = ADDED_BEFORE;
        event->at = call->is.at;
        event->next = NO_NODE;
        event->chain[event->length++] = node;
        ends = cut(call, true);
        saw_link(event, ends, true);
        put_between(call, node, ends);
    } else {
        mt_list_unlock_elem(link_of(node), ends);
    }
    respond_with_ends(ends);
}
