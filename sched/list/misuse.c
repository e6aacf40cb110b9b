#include "sched/list/misuse.h"

#include "sched/list/blame.h"
#include "sched/list/shared.h"

/* Unless its call is over, a holder has not passed the pointer on to anyone. */
static bool is_held_in_mid_call(const struct slot *slot)
{
    return slot->holder && slot->holder->call && slot->holder->call_count == slot->holding_call;
}

/* The call takes first..last out of their list and tells no neighbour. That is fine if the rest is
 * thrown away, so the call is blamed only once another comes that way. */
static void strand_neighbours(const struct caller *caller, const struct node *first,
                              const struct node *last)
{
    const char *call = call_of(caller);

    mt_sched_neighbour(first, PREV)->slots[NEXT]->stranded_by = call;
    mt_sched_neighbour(last, NEXT)->slots[PREV]->stranded_by = call;
}

static void note_reset(const struct caller *caller, const struct node *node)
{
    if (node && mt_sched_is_linked(node))
        strand_neighbours(caller, node, node);
}

/* Whether the chain is all the elements of some other list, which was perhaps its scaffold. */
static bool is_whole_list(const struct mt_list_call_ *call)
{
    const struct node *first = node_at(call->first), *last = node_at(call->last);
    const struct node *head = mt_sched_neighbour(first, PREV);

    return head && head != first && head != last && head == mt_sched_neighbour(last, NEXT) &&
           head->address != call->node && mt_sched_is_linked(first);
}

static void check_add(struct caller *caller, const struct mt_list *address, bool may_be_linked)
{
    struct node *node = node_at(address);

    if (node->adder && node->adder != caller)
        BLAME(FAILURE_MISUSE, caller,
              "adds {} while {} is adding it too. Use mt_list_try_append or "
              "mt_list_try_insert for a shared element.",
              mt_sched_node_name(address), call_of(node->adder));
    if (!may_be_linked && mt_sched_is_linked(node))
        BLAME(FAILURE_MISUSE, caller,
              "adds {}, which is in a list already. Use mt_list_try_append or "
              "mt_list_try_insert for a shared element.",
              mt_sched_node_name(address));
    node->adder = caller;
}

static void check_private(struct caller *caller)
{
    const struct mt_list_call_ *call = caller->call;
    bool leaves_head = call->role == MT_LIST_ROLE_ADD_CHAIN_ && is_whole_list(call);

    if (leaves_head)
        strand_neighbours(caller, node_at(call->first), node_at(call->last));
    check_add(caller, call->first, leaves_head);
    if (call->last != call->first)
        check_add(caller, call->last, leaves_head);
}

/* An element that goes back between the call's ends must not have found another place meanwhile. */
static void check_put_back(const struct caller *caller, const struct mt_list *address)
{
    const struct node *node = node_at(address);

    if (node && !node->freed && mt_sched_is_linked(node) &&
        mt_sched_neighbour(node, PREV)->address != caller->call->ends.prev)
        BLAME(
            FAILURE_MISUSE, caller, "links {}, which is linked to {} already.{}",
            mt_sched_node_name(address),
            mt_sched_node_name(mt_sched_neighbour(node, PREV)->address),
            caller->call->first
                ? " A scan's body must add nothing beside its item, and set it to NULL to move it."
                : "");
}

/* The pointer must be locked. It may instead lead to or_else, if that is the node itself or has its
 * pointer back locked, as after lock_elem. */
static void check_locked(const struct caller *caller, const struct mt_list *address, enum side side,
                         const struct mt_list *or_else)
{
    if (!address || address == MT_LIST_BUSY)
        BLAME(FAILURE_MISUSE, caller, "unlocks a link that is not locked: an end is {}.",
              mt_sched_node_name(address));

    const void *slot = side == NEXT ? &address->next : &address->prev;
    mt_sched_check_not_freed(caller->thread, slot, position_of(caller));

    const struct mt_list *value = read_pointer(slot);
    if (or_else && value == or_else) {
        if (or_else == address)
            return;
        value = read_pointer(side == NEXT ? &or_else->prev : &or_else->next);
    }
    if (value != MT_LIST_BUSY)
        BLAME(FAILURE_MISUSE, caller, "unlocks {}, which is not locked.", mt_sched_slot_name(slot));
}

void mt_sched_check_call(struct caller *caller)
{
    const struct mt_list_call_ *call = caller->call;
    const struct mt_list *node = call->node;

    switch (call->role) {
    case MT_LIST_ROLE_INIT_:
        note_reset(caller, node_at(node));
        break;
    case MT_LIST_ROLE_ADD_:
    case MT_LIST_ROLE_ADD_CHAIN_:
    case MT_LIST_ROLE_TRY_ADD_:
        if (call->first == node || call->last == node)
            BLAME(FAILURE_MISUSE, caller, "adds {} next to itself.", mt_sched_node_name(node));
        if (mt_list_call_adds_private_(call) && call->first && call->last)
            check_private(caller);
        break;
    case MT_LIST_ROLE_UNLOCK_LINK_:
        check_locked(caller, call->ends.prev, NEXT, NULL);
        check_locked(caller, call->ends.next, PREV, NULL);
        if (call->first)
            check_put_back(caller, call->first);
        break;
    case MT_LIST_ROLE_UNLOCK_FULL_:
        check_locked(caller, call->ends.prev, NEXT, node);
        check_locked(caller, call->ends.next, PREV, node);
        check_put_back(caller, node);
        break;
    case MT_LIST_ROLE_UNLOCK_ELEM_:
        check_locked(caller, node, NEXT, NULL);
        check_locked(caller, node, PREV, NULL);
        break;
    case MT_LIST_ROLE_UNLOCK_SELF_:
        check_locked(caller, node, NEXT, node);
        check_locked(caller, node, PREV, node);
        note_reset(caller, node_at(node));
        break;
    case MT_LIST_ROLE_BEGIN_CHANGE_:
    case MT_LIST_ROLE_BEGIN_READ_:
        mt_sched_begin_visit(caller, call->role == MT_LIST_ROLE_BEGIN_READ_);
        break;
    case MT_LIST_ROLE_END_CHANGE_:
    case MT_LIST_ROLE_END_READ_:
        mt_sched_end_visit(caller, call->role == MT_LIST_ROLE_END_READ_);
        break;
    case MT_LIST_ROLE_READ_ON_:
    case MT_LIST_ROLE_ANY_:
        break;
    }
}

void mt_sched_check_load(const struct caller *caller, const void *address,
                         const struct mt_list *value)
{
    if (mt_list_call_is_misled_(caller->call, value))
        BLAME(FAILURE_MISUSE, caller,
              "finds that {} is {}. It was locked or changed outside mt_list_begin_change and "
              "mt_list_end_change.",
              mt_sched_slot_name(address), mt_sched_node_name(value));
}

void mt_sched_check_take(const struct caller *caller, const struct slot *slot,
                         const struct mt_list *old)
{
    const struct slot *near = caller->last_taken;

    mt_sched_check_not_scanned(caller, slot);
    if (is_held_in_mid_call(slot))
        BLAME(FAILURE_MISUSE, caller,
              "takes {}, which {} holds: an ordinary store has overwritten it.",
              mt_sched_slot_name(slot->object.address), call_of(slot->holder));
    if (!near || near->target != slot->node->address || near->side == slot->side ||
        old == near->node->address)
        return;
    if (slot->node->adder && slot->node->adder != caller)
        BLAME(FAILURE_MISUSE, caller, "uses {} while {} is adding it, and so takes it for private.",
              mt_sched_node_name(slot->node->address), call_of(slot->node->adder));

    const char *cause =
        near->stranded_by
            ? mt_sched_format("%s overwrote it while it was linked.", near->stranded_by)
            : "Was it changed by an ordinary list operation, or beheaded?";
    BLAME(FAILURE_CORRUPT_LIST, caller, "finds that {} is {}, but {} is {}. {}",
          mt_sched_slot_name(near->object.address), mt_sched_node_name(near->target),
          mt_sched_slot_name(slot->object.address), mt_sched_node_name(old), cause);
}

void mt_sched_check_store(const struct caller *caller, const struct slot *slot,
                          const struct mt_list *old, const struct mt_list *value)
{
    const struct caller *adder = slot->node->adder;
    const struct mt_list_call_ *call = caller->call;
    const struct mt_list *node = slot->node->address;

    if (is_held_in_mid_call(slot) && slot->holder != caller)
        BLAME(FAILURE_MISUSE, caller, "overwrites {}, which {} holds.",
              mt_sched_slot_name(slot->object.address), call_of(slot->holder));
    if (is_held_in_mid_call(slot) && old != MT_LIST_BUSY)
        BLAME(FAILURE_MISUSE, caller, "holds {}, but an ordinary store has overwritten it with {}.",
              mt_sched_slot_name(slot->object.address), mt_sched_node_name(old));
    if (adder && adder != caller && call && call->first == node && slot->target == node &&
        value != node)
        BLAME(FAILURE_MISUSE, caller, "adds {} while {} is adding it too.",
              mt_sched_node_name(node), call_of(adder));
}

void mt_sched_check_nothing_held(void)
{
    mt_sched_check_no_visit_left();

    /* An element that was removed may stay locked: nothing leads to it. */
    for (const struct node *node = mt_sched_oldest_node(); node; node = node->newer) {
        for (enum side side = NEXT; side <= PREV; side++) {
            const struct slot *slot = node->slots[side];

            if (mt_sched_is_held(slot) && slot->holder->thread->finished &&
                mt_sched_is_in_ring(node))
                FAIL(FAILURE_NEVER_RELEASED, NOWHERE,
                     "T{} took {} at {}, and it is still busy when all threads have ended.",
                     slot->holder->thread->id, mt_sched_slot_name(slot->object.address),
                     PAST(slot->holder->thread->id, slot->taken_at, "took", slot->object.address));
        }
    }
}
