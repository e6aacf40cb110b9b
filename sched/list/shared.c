#include "sched/list/shared.h"

#include "sched/list/blame.h"

static struct visit *earliest;

void mt_sched_visits_reset(void)
{
    earliest = NULL;
}

/* The pointer to the caller's visit of its call's list; it leads to NULL if there is none. */
static struct visit **own_visit(const struct caller *caller)
{
    struct visit **visit = &earliest;

    while (*visit && ((*visit)->caller != caller || (*visit)->head != caller->call->node))
        visit = &(*visit)->later;
    return visit;
}

static const char *kind_of(bool scans)
{
    return scans ? "shared scan" : "change";
}

void mt_sched_begin_visit(const struct caller *caller, bool scans)
{
    const struct mt_list_call_ *call = caller->call;
    struct visit **visit = own_visit(caller);

    if (*visit)
        BLAME(FAILURE_MISUSE, caller,
              "begins a {} of {} inside its own {} at {}, and so may wait for itself.",
              kind_of(scans), mt_sched_node_name(call->node), kind_of((*visit)->scans),
              (*visit)->at);
    *visit = arena_allocate(sizeof **visit);
    **visit = (struct visit){call->node, caller, scans, .at = AT(call->file, call->line)};
}

void mt_sched_admit_visit(const struct caller *caller)
{
    (*own_visit(caller))->admitted = true;
}

void mt_sched_end_visit(const struct caller *caller, bool scans)
{
    struct visit **visit = own_visit(caller);

    if (!*visit || (*visit)->scans != scans)
        BLAME(FAILURE_MISUSE, caller, "ends a {} of {} that this thread has not begun.",
              kind_of(scans), mt_sched_node_name(caller->call->node));
    *visit = (*visit)->later;
}

const struct visit *mt_sched_visit_ahead_of(const struct caller *caller)
{
    const struct visit *own = caller->call ? *own_visit(caller) : NULL;

    for (const struct visit *visit = earliest; own && visit; visit = visit->later)
        if (visit != own && visit->head == own->head && visit->admitted)
            return visit;
    return NULL;
}

static bool is_in_list(const struct node *node, const struct node *head)
{
    const struct node *at = head;

    if (!head || !mt_sched_is_in_ring(head))
        return false;
    do
        at = mt_sched_neighbour(at, NEXT);
    while (at != node && at != head);
    return at == node;
}

void mt_sched_check_not_scanned(const struct caller *caller, const struct slot *slot)
{
    for (const struct visit *visit = earliest; visit; visit = visit->later)
        if (visit->scans && visit->admitted && is_in_list(slot->node, node_at(visit->head)))
            BLAME(FAILURE_MISUSE, caller,
                  "takes {} during T{}'s shared scan at {}. Such a call belongs between "
                  "mt_list_begin_change and mt_list_end_change.",
                  mt_sched_slot_name(slot->object.address), visit->caller->thread->id, visit->at);
}

void mt_sched_check_no_visit_left(void)
{
    for (const struct visit *visit = earliest; visit; visit = visit->later)
        if (visit->caller->thread->finished)
            FAIL(FAILURE_NEVER_RELEASED, NOWHERE, "T{} began a {} of {} at {}, and never ended it.",
                 visit->caller->thread->id, kind_of(visit->scans), mt_sched_node_name(visit->head),
                 visit->at);
}
