#include "sched/list/misuse.h"

#include "sched/core/names.h"

static struct position position_of(const struct caller *caller)
{
    return callers_position(caller->thread, caller->thread->pending.at);
}

/* Such as "T1's mt_list_append at jobs.c:20". */
static const char *call_of(const struct caller *caller)
{
    return mt_sched_format("T%u's %s at %s", caller->thread->id,
                           caller->call ? caller->call->name : "list call",
                           mt_sched_where(position_of(caller)));
}

#define FAIL(kind, caller, format, ...) \
    mt_sched_fail_as(kind, position_of(caller), "%s " format, call_of(caller), __VA_ARGS__)

/* Unless its call is over, a holder has not passed the pointer on to anyone. */
static bool is_held_in_mid_call(const struct slot *slot)
{
    return slot->holder && slot->holder->call && slot->holder->call_count == slot->holding_call;
}

static void check_add(struct caller *caller, const struct mt_list *address)
{
    struct node *node = node_at(address);

    if (node->adder && node->adder != caller)
        FAIL(FAILURE_MISUSE, caller,
             "adds %s while %s is adding it too. Use mt_list_try_append or "
             "mt_list_try_insert for a shared element.",
             mt_sched_node_name(address), call_of(node->adder));
    if (mt_sched_is_linked(node))
        FAIL(FAILURE_MISUSE, caller,
             "adds %s, which is in a list already. Use mt_list_try_append or "
             "mt_list_try_insert for a shared element.",
             mt_sched_node_name(address));
    node->adder = caller;
}

/* The pointer must be locked, or else hold the one other value allowed. */
static void check_locked(const struct caller *caller, const struct mt_list *address, enum side side,
                         const struct mt_list *or_else)
{
    if (!address || address == MT_LIST_BUSY)
        FAIL(FAILURE_MISUSE, caller, "unlocks a link that is not locked: an end is %s.",
             mt_sched_node_name(address));

    const void *slot = side == NEXT ? &address->next : &address->prev;
    mt_sched_check_not_freed(slot, position_of(caller));
    if (read_pointer(slot) != MT_LIST_BUSY && (!or_else || read_pointer(slot) != or_else))
        FAIL(FAILURE_MISUSE, caller, "unlocks %s, which is not locked.", mt_sched_slot_name(slot));
}

void mt_sched_check_call(struct caller *caller)
{
    const struct mt_list_call_ *call = caller->call;
    const struct mt_list *node = call->node;

    switch (call->role) {
    case MT_LIST_ROLE_ADD_:
    case MT_LIST_ROLE_TRY_ADD_:
        if (call->first == node || call->last == node)
            FAIL(FAILURE_MISUSE, caller, "adds %s next to itself.", mt_sched_node_name(node));
        if (call->role == MT_LIST_ROLE_ADD_ && call->first && call->last) {
            check_add(caller, call->first);
            if (call->last != call->first)
                check_add(caller, call->last);
        }
        break;
    case MT_LIST_ROLE_UNLOCK_LINK_:
    case MT_LIST_ROLE_UNLOCK_FULL_:
        node = call->role == MT_LIST_ROLE_UNLOCK_FULL_ ? node : NULL;
        check_locked(caller, call->ends.prev, NEXT, node);
        check_locked(caller, call->ends.next, PREV, node);
        break;
    case MT_LIST_ROLE_UNLOCK_ELEM_:
    case MT_LIST_ROLE_UNLOCK_SELF_:
        check_locked(caller, node, NEXT, call->role == MT_LIST_ROLE_UNLOCK_SELF_ ? node : NULL);
        check_locked(caller, node, PREV, call->role == MT_LIST_ROLE_UNLOCK_SELF_ ? node : NULL);
        break;
    case MT_LIST_ROLE_ANY_:
        break;
    }
}

void mt_sched_check_take(const struct caller *caller, const struct slot *slot,
                         const struct mt_list *old)
{
    const struct slot *near = caller->last_taken;

    if (is_held_in_mid_call(slot))
        FAIL(FAILURE_MISUSE, caller,
             "takes %s, which %s holds: an ordinary store has overwritten it.",
             mt_sched_slot_name(slot->object.address), call_of(slot->holder));
    if (!near || near->target != slot->node->address || near->side == slot->side ||
        old == near->node->address)
        return;
    if (slot->node->adder && slot->node->adder != caller)
        FAIL(FAILURE_MISUSE, caller, "uses %s while %s is adding it, and so takes it for private.",
             mt_sched_node_name(slot->node->address), call_of(slot->node->adder));
    FAIL(FAILURE_CORRUPT_LIST, caller,
         "finds that %s is %s, but %s is %s. Was it changed by an "
         "ordinary list operation, initialised while linked, or beheaded?",
         mt_sched_slot_name(near->object.address), mt_sched_node_name(near->target),
         mt_sched_slot_name(slot->object.address), mt_sched_node_name(old));
}

void mt_sched_check_store(const struct caller *caller, const struct slot *slot,
                          const struct mt_list *old, const struct mt_list *value)
{
    const struct caller *adder = slot->node->adder;
    const struct mt_list_call_ *call = caller->call;
    const struct mt_list *node = slot->node->address;

    if (is_held_in_mid_call(slot) && slot->holder != caller)
        FAIL(FAILURE_MISUSE, caller, "overwrites %s, which %s holds.",
             mt_sched_slot_name(slot->object.address), call_of(slot->holder));
    if (is_held_in_mid_call(slot) && old != MT_LIST_BUSY)
        FAIL(FAILURE_MISUSE, caller, "holds %s, but an ordinary store has overwritten it with %s.",
             mt_sched_slot_name(slot->object.address), mt_sched_node_name(old));
    if (adder && adder != caller && call && call->first == node && slot->target == node &&
        value != node)
        FAIL(FAILURE_MISUSE, caller, "adds %s while %s is adding it too.", mt_sched_node_name(node),
             call_of(adder));
}

void mt_sched_check_nothing_held(void)
{
    /* An element that was removed may stay locked: nothing leads to it. */
    for (const struct node *node = mt_sched_oldest_node(); node; node = node->newer) {
        for (enum side side = NEXT; side <= PREV; side++) {
            const struct slot *slot = node->slots[side];

            if (mt_sched_is_held(slot) && mt_sched_is_in_ring(node))
                mt_sched_fail_as(
                    FAILURE_NEVER_RELEASED, NOWHERE,
                    "T%u took %s at %s, and it is still busy when all threads have ended.",
                    slot->holder->thread->id, mt_sched_slot_name(slot->object.address),
                    mt_sched_where(slot->taken_at));
        }
    }
}
