/* The primitives that every operation is built from. All memory orders are chosen here.
 *
 * Two rules make it safe to free an element as soon as it is removed:
 *   - A node is touched only if the caller named it, or through a pointer that is held. Removing
 *     it takes every pointer to it, so a held pointer keeps its target alive.
 *   - Pointers are given back in the reverse of the order that reached them.
 *
 * A take_ function never waits: it takes all that it names and returns 1, or gives back what it
 * took and returns 0. Its waiter is NULL in a call's first attempt, which looks at no claims.
 */
#ifndef MT_LIST_LINKS_H_
#define MT_LIST_LINKS_H_

#include "claims.h"

#ifdef NOINLINE
#define MT_LIST_LOOPING_ static __attribute__((__noinline__, __unused__))
#else
#define MT_LIST_LOOPING_ static inline
#endif

/* For a function that is given another, or a scan's state: a call would keep that in memory. */
#define MT_LIST_IN_LINE_ static inline __attribute__((__always_inline__))

static inline struct mt_list mt_list_ends_(struct mt_list *prev, struct mt_list *next)
{
    struct mt_list ends = {next, prev};

    return ends;
}

/* ---- One pointer. The first two are macros so that a trace shows the line that uses them ---- */

/* Gives what the pointer held; if that is MT_LIST_BUSY nothing changed, and nothing is held.
 * Acquire: see all that the pointer's earlier holders wrote. */
#define MT_LIST_TAKE_(waiter, slot)               \
    ((waiter) && mt_list_gives_way_(waiter, slot) \
         ? MT_LIST_BUSY                           \
         : MT_LIST_EXCHANGE_(slot, MT_LIST_BUSY, __ATOMIC_ACQUIRE))

/* Release: hand what we wrote, to links and to payloads, to the next holder. */
#define MT_LIST_GIVE_(slot, value) MT_LIST_STORE_(slot, value, __ATOMIC_RELEASE)

/* Release: the caller's later writes, even relaxed ones, publish the call. Wake-up code adds a task
 * and then raises a flag. The list itself never leans on this. */
#define MT_LIST_END_CALL_() MT_LIST_FENCE_(__ATOMIC_RELEASE)

/* Sets a pointer that nobody else can reach. */
static inline void mt_list_set_private_(struct mt_list **slot, struct mt_list *value)
{
    /* Relaxed: the release that makes it reachable comes later. */
    MT_LIST_STORE_(slot, value, __ATOMIC_RELAXED);
}

static inline struct mt_list *mt_list_read_(struct mt_list *const *slot)
{
    /* Acquire: the caller may use the node it finds, or reuse one that it finds detached. */
    return MT_LIST_LOAD_(slot, __ATOMIC_ACQUIRE);
}

/* Keeps nobody from the pointer, so it gives way to no claim; but it may need one of its own. */
MT_LIST_OUT_OF_LINE_ struct mt_list *mt_list_retry_read_(struct mt_list *const *slot)
{
    struct mt_list_waiter_ waiter = mt_list_new_waiter_(mt_list_ends_(NULL, NULL));
    struct mt_list *value;

    MT_LIST_RETRY_UNTIL_(&waiter, 1,
                         (mt_list_gives_way_(&waiter, slot), value = mt_list_read_(slot)) !=
                             MT_LIST_BUSY);
    return value;
}

MT_LIST_LOOPING_ struct mt_list *mt_list_read_unlocked_(struct mt_list *const *slot)
{
    struct mt_list *value = mt_list_read_(slot);

    return value != MT_LIST_BUSY ? value : mt_list_retry_read_(slot);
}

/* ---- Shortcuts, for calls that find nothing to do ---- */

static inline struct mt_list *mt_list_guess_(struct mt_list **slot)
{
    /* Relaxed: it only decides whether mt_list_confirm_ is worth its cost. */
    return MT_LIST_LOAD_(slot, __ATOMIC_RELAXED);
}

/* Reads a pointer as if by taking it and giving it straight back. */
static inline struct mt_list *mt_list_confirm_(struct mt_list **slot)
{
    /* Acquire and release, as that pair would be. Wake-up code sets a flag and then pops: if the
     * pop finds nothing, whoever adds next must see the flag. */
    return MT_LIST_REWRITE_(slot, __ATOMIC_ACQ_REL);
}

/* Both of these may miss what they look for, and the caller then locks. */
static inline int mt_list_found_alone_(struct mt_list *el)
{
    return mt_list_guess_(&el->next) == el && mt_list_confirm_(&el->next) == el;
}

static inline int mt_list_found_linked_(struct mt_list *el)
{
    struct mt_list *next = mt_list_guess_(&el->next);

    return next != el && next != MT_LIST_BUSY && mt_list_confirm_(&el->next) == next;
}

/* ---- Two pointers: a link, or an element ---- */

/* Takes a second pointer, or else gives the first one back. */
static inline struct mt_list *mt_list_take_or_undo_(struct mt_list_waiter_ *waiter,
                                                    struct mt_list **slot, struct mt_list **held,
                                                    struct mt_list *held_value)
{
    struct mt_list *value = MT_LIST_TAKE_(waiter, slot);

    if (value == MT_LIST_BUSY)
        MT_LIST_GIVE_(held, held_value);
    return value;
}

static inline int mt_list_take_after_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                                      struct mt_list *link)
{
    struct mt_list *next = MT_LIST_TAKE_(waiter, &el->next);

    *link = mt_list_ends_(el, next);
    return next != MT_LIST_BUSY &&
           mt_list_take_or_undo_(waiter, &next->prev, &el->next, next) != MT_LIST_BUSY;
}

static inline int mt_list_take_before_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                                       struct mt_list *link)
{
    struct mt_list *prev = MT_LIST_TAKE_(waiter, &el->prev);

    *link = mt_list_ends_(prev, el);
    return prev != MT_LIST_BUSY &&
           mt_list_take_or_undo_(waiter, &prev->next, &el->prev, prev) != MT_LIST_BUSY;
}

static inline int mt_list_take_element_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                                        struct mt_list *ends)
{
    ends->next = MT_LIST_TAKE_(waiter, &el->next);
    if (ends->next == MT_LIST_BUSY)
        return 0;
    ends->prev = mt_list_take_or_undo_(waiter, &el->prev, &el->next, ends->next);
    return ends->prev != MT_LIST_BUSY;
}

/* In both, a next pointer goes last: whoever sees el->next == el may free el at once. */
static inline void mt_list_give_link_(struct mt_list link)
{
    MT_LIST_GIVE_(&link.next->prev, link.prev);
    MT_LIST_GIVE_(&link.prev->next, link.next);
}

static inline void mt_list_give_element_(struct mt_list *el, struct mt_list *prev,
                                         struct mt_list *next)
{
    MT_LIST_GIVE_(&el->prev, prev);
    MT_LIST_GIVE_(&el->next, next);
}

/* ---- Four pointers ---- */

/* Takes the links on both sides of el. If el is alone they are one link. */
static inline int mt_list_take_around_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                                       struct mt_list *ends)
{
    struct mt_list after, before;

    if (!mt_list_take_after_(waiter, el, &after))
        return 0;
    before = after;
    if (after.next != el && !mt_list_take_before_(waiter, el, &before)) {
        mt_list_give_link_(after);
        return 0;
    }
    *ends = mt_list_ends_(before.prev, after.next);
    return 1;
}

/* Takes the links on both sides of the first element, and gives the second of them. In an empty
 * list they are one link. */
static inline int mt_list_take_first_(struct mt_list_waiter_ *waiter, struct mt_list *head,
                                      struct mt_list *second)
{
    struct mt_list front;

    if (!mt_list_take_after_(waiter, head, &front))
        return 0;
    *second = front;
    if (front.next != head && !mt_list_take_after_(waiter, front.next, second)) {
        mt_list_give_link_(front);
        return 0;
    }
    return 1;
}

typedef int mt_list_taker_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                           struct mt_list *ends);

/* Takes el and a link beside at. If el is in a list it takes nothing, and the link is NULLs. */
MT_LIST_IN_LINE_ int mt_list_take_for_add_(struct mt_list_waiter_ *waiter, struct mt_list *el,
                                           mt_list_taker_ *take_link, struct mt_list *at,
                                           struct mt_list *link)
{
    struct mt_list *next = MT_LIST_TAKE_(waiter, &el->next);

    if (next == MT_LIST_BUSY)
        return 0;
    if (next != el) {
        MT_LIST_GIVE_(&el->next, next);
        *link = mt_list_ends_(NULL, NULL);
        return 1;
    }
    if (mt_list_take_or_undo_(waiter, &el->prev, &el->next, el) == MT_LIST_BUSY)
        return 0;
    if (!take_link(waiter, at, link)) {
        mt_list_give_element_(el, el, el);
        return 0;
    }
    return 1;
}

/* ---- Locking: one attempt in line, and the rest out of it ---- */

MT_LIST_OUT_OF_LINE_ struct mt_list mt_list_retry_(mt_list_taker_ *take, struct mt_list *el,
                                                   struct mt_list held, int has_failed)
{
    struct mt_list_waiter_ waiter = mt_list_new_waiter_(held);
    struct mt_list ends;

    MT_LIST_RETRY_UNTIL_(&waiter, has_failed, take(&waiter, el, &ends));
    return ends;
}

MT_LIST_IN_LINE_ struct mt_list mt_list_lock_(mt_list_taker_ *take, struct mt_list *el)
{
    struct mt_list ends, nothing = mt_list_ends_(NULL, NULL);

    if (mt_list_anyone_starves_())
        return mt_list_retry_(take, el, nothing, 0);
    return take(NULL, el, &ends) ? ends : mt_list_retry_(take, el, nothing, 1);
}

MT_LIST_OUT_OF_LINE_ struct mt_list mt_list_retry_add_(struct mt_list *el,
                                                       mt_list_taker_ *take_link,
                                                       struct mt_list *at, int has_failed)
{
    struct mt_list_waiter_ waiter = mt_list_new_waiter_(mt_list_ends_(NULL, NULL));
    struct mt_list link;

    MT_LIST_RETRY_UNTIL_(&waiter, has_failed,
                         mt_list_take_for_add_(&waiter, el, take_link, at, &link));
    return link;
}

/* Locks el and returns a link beside at, or returns NULLs, holding nothing, if el is in a list. */
MT_LIST_IN_LINE_ struct mt_list mt_list_lock_for_add_(struct mt_list *el, mt_list_taker_ *take_link,
                                                      struct mt_list *at)
{
    struct mt_list link;

    if (mt_list_found_linked_(el))
        return mt_list_ends_(NULL, NULL);
    if (mt_list_anyone_starves_())
        return mt_list_retry_add_(el, take_link, at, 0);
    return mt_list_take_for_add_(NULL, el, take_link, at, &link)
               ? link
               : mt_list_retry_add_(el, take_link, at, 1);
}

/* ---- Relinking ---- */

/* Removes the first element and returns it locked, or returns NULL. */
MT_LIST_LOOPING_ struct mt_list *mt_list_cut_out_first_(struct mt_list *head)
{
    struct mt_list second;

    if (mt_list_found_alone_(head))
        return NULL;
    second = mt_list_lock_(mt_list_take_first_, head);
    mt_list_give_link_(mt_list_ends_(head, second.next));
    return second.prev == head ? NULL : second.prev;
}

/* These two put first..last into a held link, and differ only in the end that they give back
 * last. It must be the end that the link was reached from: behead locks nothing but the head's
 * two links, and relies on all behind them being in place. */
static inline void mt_list_splice_before_(struct mt_list link, struct mt_list *first,
                                          struct mt_list *last)
{
    MT_LIST_GIVE_(&first->prev, link.prev);
    MT_LIST_GIVE_(&last->next, link.next);
    MT_LIST_GIVE_(&link.prev->next, first);
    MT_LIST_GIVE_(&link.next->prev, last);
}

static inline void mt_list_splice_after_(struct mt_list link, struct mt_list *first,
                                         struct mt_list *last)
{
    MT_LIST_GIVE_(&first->prev, link.prev);
    MT_LIST_GIVE_(&last->next, link.next);
    MT_LIST_GIVE_(&link.next->prev, last);
    MT_LIST_GIVE_(&link.prev->next, first);
}

#endif
