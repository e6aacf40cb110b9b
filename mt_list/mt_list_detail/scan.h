/* The two iterators.
 *
 *     struct job *job;
 *     struct mt_list back;
 *
 *     MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &queue, link, back) { ... }
 *
 * In the body both of the element's links are cut, and back holds their outer ends. Setting item
 * to NULL removes the element, which the scan then never touches again. Any way out of the loop
 * unlocks, short of longjmp or the thread's end; item keeps its value, and is NULL if the scan
 * reached the end. The body must make no call that locks this list.
 *
 * LOCKED shows the element with both pointers busy, and leaves a removed one so. UNLOCKED shows
 * it detached: unless it removes them all, elements must be reached through the head alone.
 *
 * A scan waits with a link held. That cannot deadlock: scans all move one way and stop at the
 * head, and every other call gives back what it holds before it waits.
 */
#ifndef MT_LIST_SCAN_H_
#define MT_LIST_SCAN_H_

#define MT_LIST_FOR_EACH_ENTRY_LOCKED(item, head, member, back) \
    MT_LIST_SCAN_(MT_LIST_UNIQUE_NAME_, item, head, member, back, 0)

#define MT_LIST_FOR_EACH_ENTRY_UNLOCKED(item, head, member, back) \
    MT_LIST_SCAN_(MT_LIST_UNIQUE_NAME_, item, head, member, back, 1)

#define MT_LIST_SCAN_(scan, item, head, member, back, detach)                              \
    for (struct mt_list_scan_ scan __attribute__((__cleanup__(mt_list_scan_end_))) =       \
             mt_list_scan_begin_(head, &(item), MT_LIST_OFFSET_(__typeof__(item), member), \
                                 &(back), detach, __FILE__, __LINE__);                     \
         ((item) = (__typeof__(item))mt_list_scan_next_(&(scan))) != NULL;)

/* Nested scans must not shadow each other. From clang 22, -Wpedantic objects to __COUNTER__. */
#if defined(__clang__) && __clang_major__ >= 22
#define MT_LIST_UNIQUE_NAME_ MT_LIST_NUMBERED_(__LINE__)
#else
#define MT_LIST_UNIQUE_NAME_ MT_LIST_NUMBERED_(__COUNTER__)
#endif
#define MT_LIST_NUMBERED_(number) MT_LIST_PASTE_(mt_list_scan_state_, number)
#define MT_LIST_PASTE_(prefix, number) prefix##number

struct mt_list_scan_ {
    struct mt_list *head;
    struct mt_list *back;
    volatile void *item; /* the address of the caller's variable */
    size_t offset;       /* of the node in an item */
    int detach;
    int in_body;
    int collided;     /* with a link held, when it could not rest */
    const char *file; /* for MT_LIST_DEBUG and the scheduler; otherwise optimised away */
    int line;
};

static inline struct mt_list_scan_ mt_list_scan_begin_(struct mt_list *head, volatile void *item,
                                                       size_t offset, struct mt_list *back,
                                                       int detach, const char *file, int line)
{
    struct mt_list_scan_ scan = {head, back, item, offset, detach, 0, 0, file, line};

    return scan;
}

/* The node of the caller's item, or NULL if the body removed it. */
static inline struct mt_list *mt_list_scan_kept_(const struct mt_list_scan_ *scan)
{
    char *item;

    __builtin_memcpy(&item, (const void *)(uintptr_t)scan->item, sizeof item);
    return item ? (struct mt_list *)(void *)(item + scan->offset) : NULL;
}

/* Ends a visit. Returns the one link that is then still held, the one ahead. */
static inline struct mt_list mt_list_scan_leave_(struct mt_list_scan_ *scan)
{
    struct mt_list *kept = mt_list_scan_kept_(scan);
    struct mt_list ends = *scan->back;

    scan->in_body = 0;
    if (!kept)
        return ends;
    mt_list_set_private_(&kept->next, MT_LIST_BUSY); /* the body may have had it detached */
    mt_list_give_link_(mt_list_ends_(ends.prev, kept));
    return mt_list_ends_(kept, ends.next);
}

/* Cuts the link after the one that is held. Returns its far end. */
MT_LIST_LOOPING_ struct mt_list *mt_list_scan_lock_ahead_(struct mt_list_scan_ *scan,
                                                          struct mt_list held)
{
    struct mt_list link;

    if (mt_list_anyone_starves_())
        return mt_list_retry_(mt_list_take_after_, held.next, held, 0).next;
    if (mt_list_take_after_(NULL, held.next, &link))
        return link.next;
    scan->collided = 1;
    return mt_list_retry_(mt_list_take_after_, held.next, held, 1).next;
}

/* Moves on, and returns the next item or NULL. */
MT_LIST_IN_LINE_ void *mt_list_scan_next_(struct mt_list_scan_ *scan)
{
    struct mt_list link = scan->in_body ? mt_list_scan_leave_(scan) : mt_list_lock_next(scan->head);

    if (link.next == scan->head) {
        mt_list_give_link_(link);
        return NULL;
    }
    *scan->back = mt_list_ends_(link.prev, mt_list_scan_lock_ahead_(scan, link));
    scan->in_body = 1;
    if (scan->detach)
        mt_list_unlock_self(link.next);
    return (char *)link.next - scan->offset;
}

MT_LIST_IN_LINE_ void mt_list_scan_end_(struct mt_list_scan_ *scan)
{
    if (scan->in_body)
        mt_list_give_link_(mt_list_scan_leave_(scan));
    MT_LIST_END_CALL_();
    if (scan->collided)
        MT_LIST_REST_IF_DUE_();
}

/* For iterators of your own: lock_next, lock_prev and unlock_link, in terms of the neighbour. */
static inline struct mt_list *_mt_list_lock_next(struct mt_list *el)
{
    return mt_list_lock_next(el).next;
}

static inline struct mt_list *_mt_list_lock_prev(struct mt_list *el)
{
    return mt_list_lock_prev(el).prev;
}

static inline void _mt_list_unlock_next(struct mt_list *el, struct mt_list *back)
{
    mt_list_unlock_link(mt_list_ends_(el, back));
}

static inline void _mt_list_unlock_prev(struct mt_list *el, struct mt_list *back)
{
    mt_list_unlock_link(mt_list_ends_(back, el));
}

#endif
