/* mt_list: a thread-safe, intrusive, circular doubly linked list. SPDX-License-Identifier: MIT
 * The design and the API are those of HAProxy's mt_list, by Willy Tarreau and Olivier Houchard.
 *
 * A thread locks a pointer by exchanging it with MT_LIST_BUSY, and a link by locking its two ends.
 * A call that meets a busy pointer gives back all it took, waits, and starts again.
 *
 * Guarantees
 *   Atomic    Each call takes effect at one instant. A scan is one such step for each element: it
 *             visits, once and in order, every element that is in the list throughout.
 *   Ordered   Taking a pointer acquires and giving it back releases. What was written before an
 *             add is visible after the pop, and a held element guards its payload as a mutex does.
 *             Adds, removals, unlocks and scans end with a release fence.
 *   Freeable  Once popped or deleted, an element is touched only by calls that are passed it.
 *   Blocking  The calls cannot deadlock each other, but a thread that stalls with a link held
 *             stalls those who need that link.
 *   Bounded   A call that has waited about 0.3 ms claims the pointers that it needs, at most four.
 *             Another thread can then pass it only with a call that claimed earlier, or that came
 *             before the claim was in place. A claim waits for any older one that hashes alike.
 *             That holds while no call waits over 10 ms in all; try_lock_prev heeds no claim.
 *
 * What may run beside what, on one list
 *
 *                     ends  pop  behead  inside  locked scan  unlocked scan  shared scan
 *   ends              yes   yes  yes     yes     yes          yes            yes
 *   pop               yes   yes  yes     yes     yes          yes            yes
 *   behead            yes   yes  yes     no      no           no             yes
 *   inside            yes   yes  no      yes     yes          no             yes
 *   locked scan       yes   yes  no      yes     yes          yes            yes
 *   unlocked scan     yes   yes  no      no      yes          yes            yes
 *   shared scan       yes   yes  yes     yes     yes          yes            yes
 *
 *   ends     an add, a peek, isempty, lock_next, lock_prev or try_lock_prev, given the head
 *   inside   any call that is given an element of the list
 *   shared   needs a struct mt_list_shared, whose other calls go between begin_ and end_change
 *
 * Two exceptions: beside behead, a link from lock_next(head) is for unlock_link, not unlock_full;
 * and calls inside may run beside an unlocked scan that removes every element that it visits.
 * Whatever a call is given must stay allocated until it returns, but for a private element that it
 * adds.
 *
 * Switches, to define before including
 *   MT_LIST_WAIT(attempt)   replaces the back-off and the claims; attempt counts from 0
 *   MT_LIST_DEBUG           aborts on misuse, and after a wait of MT_LIST_DEBUG_TIMEOUT_MS
 *   MT_LIST_HOOKED          hands every access and every wait to mt_sched
 *   NOINLINE                keeps the calls that loop out of line, for profiling
 */
#ifndef MT_LIST_H_
#define MT_LIST_H_

#define MT_LIST_VERSION_MAJOR 1
#define MT_LIST_VERSION_MINOR 0
#define MT_LIST_VERSION_PATCH 0

#include "mt_list_detail/links.h"

/* ---- Looking ---- */

/* Makes a private node an empty head or a detached element, or unlocks what pop_locked gave. */
static inline struct mt_list *mt_list_init(struct mt_list *el)
{
    mt_list_give_element_(el, el, el);
    return el;
}

/* These two never wait, so a node that somebody holds counts as linked, even a detached one. */
static inline long mt_list_isempty(const struct mt_list *el)
{
    return mt_list_read_(&el->next) == el;
}

static inline long mt_list_inlist(const struct mt_list *el)
{
    return !mt_list_isempty(el);
}

/* The neighbour at some instant. Dereference it only if nobody can free it meanwhile. */
static inline struct mt_list *mt_list_peek_next(const struct mt_list *el)
{
    return mt_list_read_unlocked_(&el->next);
}

static inline struct mt_list *mt_list_peek_prev(const struct mt_list *el)
{
    return mt_list_read_unlocked_(&el->prev);
}

/* ---- Locking: each returns the ends that the matching unlock takes ---- */

/* Cuts the link after el. */
MT_LIST_LOOPING_ struct mt_list mt_list_lock_next(struct mt_list *el)
{
    return mt_list_lock_(mt_list_take_after_, el);
}

/* Cuts the link before el. */
MT_LIST_LOOPING_ struct mt_list mt_list_lock_prev(struct mt_list *el)
{
    return mt_list_lock_(mt_list_take_before_, el);
}

/* As lock_prev, but returns {NULL, NULL} rather than wait. */
static inline struct mt_list mt_list_try_lock_prev(struct mt_list *el)
{
    struct mt_list link;

    return mt_list_take_before_(NULL, el, &link) ? link : mt_list_ends_(NULL, NULL);
}

/* Locks el's own two pointers: nobody can visit or move it, nor can its holder. */
MT_LIST_LOOPING_ struct mt_list mt_list_lock_elem(struct mt_list *el)
{
    return mt_list_lock_(mt_list_take_element_, el);
}

/* Cuts the links on both sides of el. */
MT_LIST_LOOPING_ struct mt_list mt_list_lock_full(struct mt_list *el)
{
    return mt_list_lock_(mt_list_take_around_, el);
}

/* ---- Unlocking ---- */

/* Joins the two ends. After lock_full that leaves the element out of the list, and locked; but
 * if it was detached the ends are its own, and this unlocks it. */
static inline void mt_list_unlock_link(struct mt_list ends)
{
    mt_list_give_link_(ends);
    MT_LIST_END_CALL_();
}

/* Puts el between the two ends, whatever its pointers held. They must be cut: after lock_elem on a
 * linked element, use unlock_elem. */
static inline void mt_list_unlock_full(struct mt_list *el, struct mt_list ends)
{
    if (ends.next == el) /* detached: it has two pointers to give back, not four */
        mt_list_give_element_(el, el, el);
    else
        mt_list_splice_before_(ends, el, el);
    MT_LIST_END_CALL_();
}

/* Restores el's own pointers, and no others. */
static inline void mt_list_unlock_elem(struct mt_list *el, struct mt_list ends)
{
    mt_list_give_element_(el, ends.prev, ends.next);
    MT_LIST_END_CALL_();
}

/* Unlocks el as a detached element. */
static inline void mt_list_unlock_self(struct mt_list *el)
{
    mt_list_give_element_(el, el, el);
    MT_LIST_END_CALL_();
}

/* ---- Adding: append puts before at (so last, if at is the head), insert puts after it ---- */

/* Adds a private chain, linked both ways from first to last. A NULL first adds nothing. */
static inline void mt_list_append_chain(struct mt_list *at, struct mt_list *first,
                                        struct mt_list *last)
{
    if (first)
        mt_list_splice_before_(mt_list_lock_prev(at), first, last);
    MT_LIST_END_CALL_();
}

static inline void mt_list_insert_chain(struct mt_list *at, struct mt_list *first,
                                        struct mt_list *last)
{
    if (first)
        mt_list_splice_after_(mt_list_lock_next(at), first, last);
    MT_LIST_END_CALL_();
}

/* Adds a private element, which need not be initialised. */
static inline void mt_list_append(struct mt_list *at, struct mt_list *el)
{
    mt_list_splice_before_(mt_list_lock_prev(at), el, el);
    MT_LIST_END_CALL_();
}

static inline void mt_list_insert(struct mt_list *at, struct mt_list *el)
{
    mt_list_splice_after_(mt_list_lock_next(at), el, el);
    MT_LIST_END_CALL_();
}

/* Adds a shared element and returns 1, or returns 0 if it is in a list already. */
MT_LIST_LOOPING_ long mt_list_try_append(struct mt_list *at, struct mt_list *el)
{
    struct mt_list link = mt_list_lock_for_add_(el, mt_list_take_before_, at);

    if (link.next)
        mt_list_splice_before_(link, el, el);
    MT_LIST_END_CALL_();
    return link.next != NULL;
}

MT_LIST_LOOPING_ long mt_list_try_insert(struct mt_list *at, struct mt_list *el)
{
    struct mt_list link = mt_list_lock_for_add_(el, mt_list_take_after_, at);

    if (link.next)
        mt_list_splice_after_(link, el, el);
    MT_LIST_END_CALL_();
    return link.next != NULL;
}

/* ---- Removing ---- */

/* Detaches el. Returns 1, or 0 if it was in no list. */
static inline long mt_list_delete(struct mt_list *el)
{
    long was_linked = 0;

    if (!mt_list_found_alone_(el)) {
        struct mt_list ends = mt_list_lock_full(el);

        mt_list_give_link_(ends);
        was_linked = ends.next != el; /* if not, the link was el's own: el is no longer ours */
        if (was_linked)
            mt_list_give_element_(el, el, el);
    }
    MT_LIST_END_CALL_();
    return was_linked;
}

/* Removes the first element and returns it locked, or returns NULL. */
static inline struct mt_list *mt_list_pop_locked(struct mt_list *head)
{
    struct mt_list *first = mt_list_cut_out_first_(head);

    MT_LIST_END_CALL_();
    return first;
}

/* Removes the first element and returns it detached, or returns NULL. */
static inline struct mt_list *mt_list_pop(struct mt_list *head)
{
    struct mt_list *first = mt_list_cut_out_first_(head);

    if (first)
        mt_list_give_element_(first, first, first);
    MT_LIST_END_CALL_();
    return first;
}

/* Empties the list and returns its first element, or NULL. The elements are then a private
 * chain, in which first->prev is the last and last->next is NULL. */
MT_LIST_LOOPING_ struct mt_list *mt_list_behead(struct mt_list *head)
{
    struct mt_list ends = mt_list_lock_full(head);

    mt_list_give_element_(head, head, head);
    if (ends.next != head) {
        mt_list_set_private_(&ends.next->prev, ends.prev);
        mt_list_set_private_(&ends.prev->next, NULL);
    }
    MT_LIST_END_CALL_();
    return ends.next == head ? NULL : ends.next;
}

#include "mt_list_detail/scan.h"

#include "mt_list_detail/macros.h"

#include "mt_list_detail/shared.h"

#if defined(MT_LIST_HOOKED) || defined(MT_LIST_DEBUG)
#include "mt_list_detail/observed.h"
#endif

#endif
