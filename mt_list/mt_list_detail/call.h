/* A public call, as MT_LIST_DEBUG and the scheduler are told of it. */
#ifndef MT_LIST_CALL_H_
#define MT_LIST_CALL_H_

#include "node.h"

/* What a call demands of its caller. */
enum mt_list_role_ {
    MT_LIST_ROLE_ANY_,
    MT_LIST_ROLE_INIT_,        /* no list that node is in will be used again */
    MT_LIST_ROLE_ADD_,         /* first..last is private, and is not node */
    MT_LIST_ROLE_ADD_CHAIN_,   /* the same, but it may come with a private head around it */
    MT_LIST_ROLE_TRY_ADD_,     /* first is not node */
    MT_LIST_ROLE_UNLOCK_LINK_, /* the link that ends names is locked */
    MT_LIST_ROLE_UNLOCK_FULL_, /* the same, or node is locked between those ends already */
    MT_LIST_ROLE_UNLOCK_ELEM_, /* node is locked */
    MT_LIST_ROLE_UNLOCK_SELF_, /* node is locked, or detached */

    /* In the rest, node is the head of a shared list. */
    MT_LIST_ROLE_BEGIN_CHANGE_, /* this thread is not scanning or changing it */
    MT_LIST_ROLE_BEGIN_READ_,   /* the same */
    MT_LIST_ROLE_END_CHANGE_,   /* this thread is changing it */
    MT_LIST_ROLE_END_READ_,     /* this thread is scanning it */
    MT_LIST_ROLE_READ_ON_       /* first, where the scan is, is still in it, and not locked */
};

struct mt_list_call_ {
    const char *name;
    const char *file;
    int line;
    enum mt_list_role_ role;
    const struct mt_list *node;         /* the first argument */
    const struct mt_list *first, *last; /* what an add adds, or a scan puts back */
    struct mt_list ends;                /* what an unlock is given */
};

/* Whether a shared scan's load shows that the list was changed under it. */
static inline int mt_list_call_is_misled_(const struct mt_list_call_ *call,
                                          const struct mt_list *loaded)
{
    return call && call->role == MT_LIST_ROLE_READ_ON_ &&
           (!loaded || loaded == MT_LIST_BUSY || (loaded == call->first && loaded != call->node));
}

/* Whether a load that finds a next pointer busy leads the call another way than the value under the
 * mark would. A try-add's guess takes busy for alone, and other loads take it for linked or wait.
 */
static inline int mt_list_call_minds_busy_(const struct mt_list_call_ *call, int order,
                                           int is_alone)
{
    int takes_it_for_alone = call->role == MT_LIST_ROLE_TRY_ADD_ && order == __ATOMIC_RELAXED;

    return is_alone ? !takes_it_for_alone : takes_it_for_alone;
}

static inline int mt_list_call_begins_visit_(const struct mt_list_call_ *call)
{
    return call->role == MT_LIST_ROLE_BEGIN_CHANGE_ || call->role == MT_LIST_ROLE_BEGIN_READ_;
}

static inline int mt_list_call_adds_private_(const struct mt_list_call_ *call)
{
    return call->role == MT_LIST_ROLE_ADD_ || call->role == MT_LIST_ROLE_ADD_CHAIN_;
}

#endif
