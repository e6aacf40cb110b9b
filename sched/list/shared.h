/* Who is scanning or changing each shared list, and the misuse that this shows. */
#ifndef SCHED_LIST_SHARED_H
#define SCHED_LIST_SHARED_H

#include "sched/list/nodes.h"

/* A shared scan, or a change, from its arrival until it leaves. */
struct visit {
    const struct mt_list *head;
    const struct caller *caller;
    bool scans, admitted;
    struct position at;
    struct visit *later;
};

void mt_sched_visits_reset(void);

/* The caller has entered a call that begins or ends a visit, or is returning from the former. */
void mt_sched_begin_visit(const struct caller *caller, bool scans);
void mt_sched_end_visit(const struct caller *caller, bool scans);
void mt_sched_admit_visit(const struct caller *caller);

/* The visit that keeps the caller's from being admitted, or NULL. */
const struct visit *mt_sched_visit_ahead_of(const struct caller *caller);

/* The caller has taken this pointer. */
void mt_sched_check_not_scanned(const struct caller *caller, const struct slot *slot);

/* The execution is over. */
void mt_sched_check_no_visit_left(void);

#endif
