/* Shared scans: a list that any number of threads may read at once.
 *
 *     struct mt_list_shared subscribers = MT_LIST_SHARED_INIT(subscribers);
 *
 *     MT_LIST_FOR_EACH_ENTRY_SHARED (subscriber, &subscribers, link) { ... }
 *     mt_list_shared_append(&subscribers, &subscriber->link);
 *
 * Scans run beside scans, and changes beside changes, but never one beside the other. So a scan
 * locks no pointer, and sees the list as it was at one instant. Each waits for those of the other
 * kind that arrived before it, and for no others: neither kind can starve.
 *
 * A thread must not begin a scan or a change inside another of the same list.
 */
#ifndef MT_LIST_SHARED_H_
#define MT_LIST_SHARED_H_

/* Each word counts scans in its high half and changes in its low half. When the changes wrap round,
 * the carry is a scan that arrives behind them, and leaves when they all have. */
struct mt_list_shared {
    struct mt_list head_;
    uintptr_t arrived_, left_;
};

#define MT_LIST_A_CHANGE_ ((uintptr_t)1)
#define MT_LIST_A_SCAN_ ((uintptr_t)1 << sizeof(uintptr_t) * 4)

/* clang-format off */
#define MT_LIST_SHARED_INIT(name) { MT_LIST_HEAD_INIT((name).head_), 0, 0 }
/* clang-format on */

static inline void mt_list_shared_init(struct mt_list_shared *list)
{
    mt_list_init(&list->head_);
    list->arrived_ = list->left_ = 0;
}

static inline void mt_list_shared_arrive_(struct mt_list_shared *list, uintptr_t kind)
{
    uintptr_t others = kind == MT_LIST_A_SCAN_ ? MT_LIST_A_SCAN_ - 1 : -MT_LIST_A_SCAN_;
    /* Relaxed: it only takes a place in line. */
    uintptr_t ahead = MT_LIST_ADD_TO_WORD_(&list->arrived_, kind, __ATOMIC_RELAXED);

    /* Acquire: see all that those ahead did. Nobody behind can leave first and be counted. */
    for (unsigned n = 0; (MT_LIST_LOAD_WORD_(&list->left_, __ATOMIC_ACQUIRE) ^ ahead) & others; n++)
        MT_LIST_BACK_OFF_HOLDING_(n);
}

static inline void mt_list_shared_leave_(struct mt_list_shared *list, uintptr_t kind)
{
    /* Release: a scan's reads come before a later free, and a change before a later scan. */
    MT_LIST_ADD_TO_WORD_(&list->left_, kind, __ATOMIC_RELEASE);
    MT_LIST_END_CALL_();
}

/* ---- Changing ---- */

/* Keeps scans out until end_change, and returns the head. In between it is an ordinary list. */
static inline struct mt_list *mt_list_begin_change(struct mt_list_shared *list)
{
    mt_list_shared_arrive_(list, MT_LIST_A_CHANGE_);
    return &list->head_;
}

static inline void mt_list_end_change(struct mt_list_shared *list)
{
    mt_list_shared_leave_(list, MT_LIST_A_CHANGE_);
}

static inline void mt_list_shared_append(struct mt_list_shared *list, struct mt_list *el)
{
    mt_list_append(mt_list_begin_change(list), el);
    mt_list_end_change(list);
}

/* When it returns, no scan is at el. */
static inline long mt_list_shared_delete(struct mt_list_shared *list, struct mt_list *el)
{
    long was_linked;

    mt_list_begin_change(list);
    was_linked = mt_list_delete(el);
    mt_list_end_change(list);
    return was_linked;
}

/* ---- Scanning ---- */

#define MT_LIST_FOR_EACH_ENTRY_SHARED(item, list, member) \
    MT_LIST_READ_(MT_LIST_UNIQUE_NAME_, item, list, member)

#define MT_LIST_READ_(reader, item, list, member)                                             \
    for (struct mt_list_reader_ reader __attribute__((__cleanup__(mt_list_reader_end_))) =    \
             mt_list_reader_begin_(list, __FILE__, __LINE__);                                 \
         ((item) = (__typeof__(item))mt_list_item_or_null_(                                   \
              mt_list_reader_next_(&(reader)), MT_LIST_OFFSET_(__typeof__(item), member))) != \
         NULL;)

struct mt_list_reader_ {
    struct mt_list_shared *list;
    struct mt_list *at;
    const char *file; /* for MT_LIST_DEBUG and the scheduler; otherwise optimised away */
    int line;
};

static inline struct mt_list_reader_ mt_list_reader_begin_(struct mt_list_shared *list,
                                                           const char *file, int line)
{
    struct mt_list_reader_ reader = {list, &list->head_, file, line};

    mt_list_shared_arrive_(list, MT_LIST_A_SCAN_);
    return reader;
}

static inline struct mt_list *mt_list_reader_next_(struct mt_list_reader_ *reader)
{
    /* Relaxed: nothing changes while a scan is in. */
    reader->at = MT_LIST_LOAD_(&reader->at->next, __ATOMIC_RELAXED);
    return reader->at == &reader->list->head_ ? NULL : reader->at;
}

static inline void mt_list_reader_end_(struct mt_list_reader_ *reader)
{
    mt_list_shared_leave_(reader->list, MT_LIST_A_SCAN_);
}

#endif
