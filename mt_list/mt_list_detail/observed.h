/* With MT_LIST_DEBUG or MT_LIST_HOOKED, each public name becomes a macro that announces the call
 * and the caller's position, and then makes it. The operations themselves stay as they ship. */
#ifndef MT_LIST_OBSERVED_H_
#define MT_LIST_OBSERVED_H_

/* Announces a call that lasts until the end of the block. */
#define MT_LIST_ANNOUNCE_(name, file, line, role, node, first, last, prev, next)     \
    const struct mt_list_call_ call __attribute__((__cleanup__(MT_LIST_LEAVE_))) = { \
        name, file, line, MT_LIST_ROLE_##role##_, node, first, last, {next, prev}};  \
    MT_LIST_ENTER_(&call)

/* Opens the function that stands in for mt_list_NAME. */
#define MT_LIST_OBSERVER_(result, name, ...) \
    static inline result mt_list_observed_##name##_(const char *file, int line, __VA_ARGS__)

#define MT_LIST_OBSERVE_(result, prefix, name, qualifier, role)                                    \
    MT_LIST_OBSERVER_(result, prefix##name, qualifier struct mt_list *el)                          \
    {                                                                                              \
        MT_LIST_ANNOUNCE_(#prefix "mt_list_" #name, file, line, role, el, NULL, NULL, NULL, NULL); \
        return prefix##mt_list_##name(el);                                                         \
    }

#define MT_LIST_OBSERVE_TRY_(name)                                                        \
    MT_LIST_OBSERVER_(long, name, struct mt_list *at, struct mt_list *el)                 \
    {                                                                                     \
        MT_LIST_ANNOUNCE_("mt_list_" #name, file, line, TRY_ADD, at, el, el, NULL, NULL); \
        return mt_list_##name(at, el);                                                    \
    }

#define MT_LIST_OBSERVE_ADD_(name)                                                                 \
    MT_LIST_OBSERVER_(void, name, struct mt_list *at, struct mt_list *el)                          \
    {                                                                                              \
        MT_LIST_ANNOUNCE_("mt_list_" #name, file, line, ADD, at, el, el, NULL, NULL);              \
        mt_list_##name(at, el);                                                                    \
    }                                                                                              \
    MT_LIST_OBSERVER_(void, name##_chain, struct mt_list *at, struct mt_list *first,               \
                      struct mt_list *last)                                                        \
    {                                                                                              \
        MT_LIST_ANNOUNCE_("mt_list_" #name "_chain", file, line, ADD_CHAIN, at, first, last, NULL, \
                          NULL);                                                                   \
        mt_list_##name##_chain(at, first, last);                                                   \
    }

#define MT_LIST_OBSERVE_UNLOCK_(name, role)                                              \
    MT_LIST_OBSERVER_(void, name, struct mt_list *el, struct mt_list ends)               \
    {                                                                                    \
        MT_LIST_ANNOUNCE_("mt_list_" #name, file, line, role, el, NULL, NULL, ends.prev, \
                          ends.next);                                                    \
        mt_list_##name(el, ends);                                                        \
    }

#define MT_LIST_OBSERVE_UNLOCK_SIDE_(name, prev, next)                                             \
    MT_LIST_OBSERVER_(void, _##name, struct mt_list *el, struct mt_list *back)                     \
    {                                                                                              \
        MT_LIST_ANNOUNCE_("_mt_list_" #name, file, line, UNLOCK_LINK, el, NULL, NULL, prev, next); \
        _mt_list_##name(el, back);                                                                 \
    }

MT_LIST_OBSERVE_(struct mt_list *, , init, , INIT)
MT_LIST_OBSERVE_(long, , isempty, const, ANY)
MT_LIST_OBSERVE_(long, , inlist, const, ANY)
MT_LIST_OBSERVE_(struct mt_list *, , peek_next, const, ANY)
MT_LIST_OBSERVE_(struct mt_list *, , peek_prev, const, ANY)
MT_LIST_OBSERVE_(struct mt_list, , lock_next, , ANY)
MT_LIST_OBSERVE_(struct mt_list, , lock_prev, , ANY)
MT_LIST_OBSERVE_(struct mt_list, , try_lock_prev, , ANY)
MT_LIST_OBSERVE_(struct mt_list, , lock_elem, , ANY)
MT_LIST_OBSERVE_(struct mt_list, , lock_full, , ANY)
MT_LIST_OBSERVE_(long, , delete, , ANY)
MT_LIST_OBSERVE_(struct mt_list *, , pop_locked, , ANY)
MT_LIST_OBSERVE_(struct mt_list *, , pop, , ANY)
MT_LIST_OBSERVE_(struct mt_list *, , behead, , ANY)
MT_LIST_OBSERVE_(struct mt_list *, _, lock_next, , ANY)
MT_LIST_OBSERVE_(struct mt_list *, _, lock_prev, , ANY)
MT_LIST_OBSERVE_TRY_(try_append)
MT_LIST_OBSERVE_TRY_(try_insert)
MT_LIST_OBSERVE_ADD_(append)
MT_LIST_OBSERVE_ADD_(insert)
MT_LIST_OBSERVE_UNLOCK_(unlock_full, UNLOCK_FULL)
MT_LIST_OBSERVE_UNLOCK_(unlock_elem, UNLOCK_ELEM)
MT_LIST_OBSERVE_UNLOCK_SIDE_(unlock_next, el, back)
MT_LIST_OBSERVE_UNLOCK_SIDE_(unlock_prev, back, el)

MT_LIST_OBSERVER_(void, unlock_link, struct mt_list ends)
{
    MT_LIST_ANNOUNCE_("mt_list_unlock_link", file, line, UNLOCK_LINK, ends.prev, NULL, NULL,
                      ends.prev, ends.next);
    mt_list_unlock_link(ends);
}

MT_LIST_OBSERVER_(void, unlock_self, struct mt_list *el)
{
    MT_LIST_ANNOUNCE_("mt_list_unlock_self", file, line, UNLOCK_SELF, el, NULL, NULL, NULL, NULL);
    mt_list_unlock_self(el);
}

/* Between two visits the scan must still hold the outer ends. */
#define MT_LIST_ANNOUNCE_SCAN_(scan)                                                          \
    const struct mt_list *kept = (scan)->in_body ? mt_list_scan_kept_(scan) : NULL;           \
    const struct mt_list_call_ call __attribute__((__cleanup__(MT_LIST_LEAVE_))) = {          \
        (scan)->detach ? "MT_LIST_FOR_EACH_ENTRY_UNLOCKED" : "MT_LIST_FOR_EACH_ENTRY_LOCKED", \
        (scan)->file,                                                                         \
        (scan)->line,                                                                         \
        (scan)->in_body ? MT_LIST_ROLE_UNLOCK_LINK_ : MT_LIST_ROLE_ANY_,                      \
        (scan)->head,                                                                         \
        kept,                                                                                 \
        kept,                                                                                 \
        (scan)->in_body ? *(scan)->back : mt_list_ends_(NULL, NULL)};                         \
    MT_LIST_ENTER_(&call)

static inline void *mt_list_observed_scan_next_(struct mt_list_scan_ *scan)
{
    MT_LIST_ANNOUNCE_SCAN_(scan);
    return mt_list_scan_next_(scan);
}

static inline void mt_list_observed_scan_end_(struct mt_list_scan_ *scan)
{
    if (scan->in_body) {
        MT_LIST_ANNOUNCE_SCAN_(scan);
        mt_list_scan_end_(scan);
    } else {
        mt_list_scan_end_(scan); /* has nothing to do, so reports need not show it */
    }
}

/* ---- Shared lists ---- */

#define MT_LIST_ANNOUNCE_SHARED_(name, file, line, role, list, at) \
    MT_LIST_ANNOUNCE_(name, file, line, role, &(list)->head_, at, at, NULL, NULL)

#define MT_LIST_ANNOUNCE_READER_(role, reader, at)                                            \
    MT_LIST_ANNOUNCE_SHARED_("MT_LIST_FOR_EACH_ENTRY_SHARED", (reader)->file, (reader)->line, \
                             role, (reader)->list, at)

MT_LIST_OBSERVER_(void, shared_init, struct mt_list_shared *list)
{
    MT_LIST_ANNOUNCE_SHARED_("mt_list_shared_init", file, line, INIT, list, NULL);
    mt_list_shared_init(list);
}

MT_LIST_OBSERVER_(struct mt_list *, begin_change, struct mt_list_shared *list)
{
    MT_LIST_ANNOUNCE_SHARED_("mt_list_begin_change", file, line, BEGIN_CHANGE, list, NULL);
    return mt_list_begin_change(list);
}

MT_LIST_OBSERVER_(void, end_change, struct mt_list_shared *list)
{
    MT_LIST_ANNOUNCE_SHARED_("mt_list_end_change", file, line, END_CHANGE, list, NULL);
    mt_list_end_change(list);
}

/* These two are announced as the three calls that each one makes. */
MT_LIST_OBSERVER_(void, shared_append, struct mt_list_shared *list, struct mt_list *el)
{
    mt_list_observed_append_(file, line, mt_list_observed_begin_change_(file, line, list), el);
    mt_list_observed_end_change_(file, line, list);
}

MT_LIST_OBSERVER_(long, shared_delete, struct mt_list_shared *list, struct mt_list *el)
{
    long was_linked;

    mt_list_observed_begin_change_(file, line, list);
    was_linked = mt_list_observed_delete_(file, line, el);
    mt_list_observed_end_change_(file, line, list);
    return was_linked;
}

static inline struct mt_list_reader_ mt_list_observed_reader_begin_(struct mt_list_shared *list,
                                                                    const char *file, int line)
{
    MT_LIST_ANNOUNCE_SHARED_("MT_LIST_FOR_EACH_ENTRY_SHARED", file, line, BEGIN_READ, list, NULL);
    return mt_list_reader_begin_(list, file, line);
}

static inline struct mt_list *mt_list_observed_reader_next_(struct mt_list_reader_ *reader)
{
    MT_LIST_ANNOUNCE_READER_(READ_ON, reader, reader->at);
    return mt_list_reader_next_(reader);
}

static inline void mt_list_observed_reader_end_(struct mt_list_reader_ *reader)
{
    MT_LIST_ANNOUNCE_READER_(END_READ, reader, NULL);
    mt_list_reader_end_(reader);
}

/* ---- The names ---- */

#define mt_list_reader_begin_ mt_list_observed_reader_begin_
#define mt_list_reader_next_ mt_list_observed_reader_next_
#define mt_list_reader_end_ mt_list_observed_reader_end_
#define mt_list_scan_next_ mt_list_observed_scan_next_
#define mt_list_scan_end_ mt_list_observed_scan_end_

#define MT_LIST_FROM_HERE_(observer, ...) observer(__FILE__, __LINE__, __VA_ARGS__)

#define mt_list_init(...) MT_LIST_FROM_HERE_(mt_list_observed_init_, __VA_ARGS__)
#define mt_list_isempty(...) MT_LIST_FROM_HERE_(mt_list_observed_isempty_, __VA_ARGS__)
#define mt_list_inlist(...) MT_LIST_FROM_HERE_(mt_list_observed_inlist_, __VA_ARGS__)
#define mt_list_peek_next(...) MT_LIST_FROM_HERE_(mt_list_observed_peek_next_, __VA_ARGS__)
#define mt_list_peek_prev(...) MT_LIST_FROM_HERE_(mt_list_observed_peek_prev_, __VA_ARGS__)
#define mt_list_lock_next(...) MT_LIST_FROM_HERE_(mt_list_observed_lock_next_, __VA_ARGS__)
#define mt_list_lock_prev(...) MT_LIST_FROM_HERE_(mt_list_observed_lock_prev_, __VA_ARGS__)
#define mt_list_try_lock_prev(...) MT_LIST_FROM_HERE_(mt_list_observed_try_lock_prev_, __VA_ARGS__)
#define mt_list_lock_elem(...) MT_LIST_FROM_HERE_(mt_list_observed_lock_elem_, __VA_ARGS__)
#define mt_list_lock_full(...) MT_LIST_FROM_HERE_(mt_list_observed_lock_full_, __VA_ARGS__)
#define mt_list_unlock_link(...) MT_LIST_FROM_HERE_(mt_list_observed_unlock_link_, __VA_ARGS__)
#define mt_list_unlock_full(...) MT_LIST_FROM_HERE_(mt_list_observed_unlock_full_, __VA_ARGS__)
#define mt_list_unlock_elem(...) MT_LIST_FROM_HERE_(mt_list_observed_unlock_elem_, __VA_ARGS__)
#define mt_list_unlock_self(...) MT_LIST_FROM_HERE_(mt_list_observed_unlock_self_, __VA_ARGS__)
#define mt_list_append_chain(...) MT_LIST_FROM_HERE_(mt_list_observed_append_chain_, __VA_ARGS__)
#define mt_list_insert_chain(...) MT_LIST_FROM_HERE_(mt_list_observed_insert_chain_, __VA_ARGS__)
#define mt_list_append(...) MT_LIST_FROM_HERE_(mt_list_observed_append_, __VA_ARGS__)
#define mt_list_insert(...) MT_LIST_FROM_HERE_(mt_list_observed_insert_, __VA_ARGS__)
#define mt_list_try_append(...) MT_LIST_FROM_HERE_(mt_list_observed_try_append_, __VA_ARGS__)
#define mt_list_try_insert(...) MT_LIST_FROM_HERE_(mt_list_observed_try_insert_, __VA_ARGS__)
#define mt_list_delete(...) MT_LIST_FROM_HERE_(mt_list_observed_delete_, __VA_ARGS__)
#define mt_list_pop_locked(...) MT_LIST_FROM_HERE_(mt_list_observed_pop_locked_, __VA_ARGS__)
#define mt_list_pop(...) MT_LIST_FROM_HERE_(mt_list_observed_pop_, __VA_ARGS__)
#define mt_list_behead(...) MT_LIST_FROM_HERE_(mt_list_observed_behead_, __VA_ARGS__)
#define mt_list_shared_init(...) MT_LIST_FROM_HERE_(mt_list_observed_shared_init_, __VA_ARGS__)
#define mt_list_begin_change(...) MT_LIST_FROM_HERE_(mt_list_observed_begin_change_, __VA_ARGS__)
#define mt_list_end_change(...) MT_LIST_FROM_HERE_(mt_list_observed_end_change_, __VA_ARGS__)
#define mt_list_shared_append(...) MT_LIST_FROM_HERE_(mt_list_observed_shared_append_, __VA_ARGS__)
#define mt_list_shared_delete(...) MT_LIST_FROM_HERE_(mt_list_observed_shared_delete_, __VA_ARGS__)
#define _mt_list_lock_next(...) MT_LIST_FROM_HERE_(mt_list_observed__lock_next_, __VA_ARGS__)
#define _mt_list_lock_prev(...) MT_LIST_FROM_HERE_(mt_list_observed__lock_prev_, __VA_ARGS__)
#define _mt_list_unlock_next(...) MT_LIST_FROM_HERE_(mt_list_observed__unlock_next_, __VA_ARGS__)
#define _mt_list_unlock_prev(...) MT_LIST_FROM_HERE_(mt_list_observed__unlock_prev_, __VA_ARGS__)

#endif
