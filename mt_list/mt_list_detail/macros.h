/* From a node to the structure around it, and the upper-case name of each call. */
#ifndef MT_LIST_MACROS_H_
#define MT_LIST_MACROS_H_

/* type is the pointer type, such as struct job *. member may be nested, as in a.b. */
#define MT_LIST_ELEM(ptr, type, member) \
    ((type)(void *)((char *)(ptr) - MT_LIST_OFFSET_(type, member)))

/* These two do not wait: they are for links that no other thread can be holding. */
#define MT_LIST_NEXT(el, type, member) MT_LIST_ELEM(mt_list_read_(&(el)->next), type, member)
#define MT_LIST_PREV(el, type, member) MT_LIST_ELEM(mt_list_read_(&(el)->prev), type, member)

/* These two give NULL for an empty list. */
#define MT_LIST_POP(head, type, member) \
    ((type)mt_list_item_or_null_(mt_list_pop(head), MT_LIST_OFFSET_(type, member)))
#define MT_LIST_POP_LOCKED(head, type, member) \
    ((type)mt_list_item_or_null_(mt_list_pop_locked(head), MT_LIST_OFFSET_(type, member)))

#define MT_LIST_OFFSET_(type, member) __builtin_offsetof(__typeof__(*(type)0), member)

static inline void *mt_list_item_or_null_(struct mt_list *node, size_t offset)
{
    return node ? (char *)node - offset : NULL;
}

#define MT_LIST_INIT mt_list_init
#define MT_LIST_ISEMPTY mt_list_isempty
#define MT_LIST_INLIST mt_list_inlist
#define MT_LIST_PEEK_NEXT mt_list_peek_next
#define MT_LIST_PEEK_PREV mt_list_peek_prev
#define MT_LIST_LOCK_NEXT mt_list_lock_next
#define MT_LIST_LOCK_PREV mt_list_lock_prev
#define MT_LIST_TRY_LOCK_PREV mt_list_try_lock_prev
#define MT_LIST_LOCK_ELEM mt_list_lock_elem
#define MT_LIST_LOCK_FULL mt_list_lock_full
#define MT_LIST_UNLOCK_LINK mt_list_unlock_link
#define MT_LIST_UNLOCK_FULL mt_list_unlock_full
#define MT_LIST_UNLOCK_ELEM mt_list_unlock_elem
#define MT_LIST_UNLOCK_SELF mt_list_unlock_self
#define MT_LIST_APPEND_CHAIN mt_list_append_chain
#define MT_LIST_INSERT_CHAIN mt_list_insert_chain
#define MT_LIST_APPEND mt_list_append
#define MT_LIST_INSERT mt_list_insert
#define MT_LIST_TRY_APPEND mt_list_try_append
#define MT_LIST_TRY_INSERT mt_list_try_insert
#define MT_LIST_DELETE mt_list_delete
#define MT_LIST_BEHEAD mt_list_behead
#define _MT_LIST_LOCK_NEXT _mt_list_lock_next
#define _MT_LIST_LOCK_PREV _mt_list_lock_prev
#define _MT_LIST_UNLOCK_NEXT _mt_list_unlock_next
#define _MT_LIST_UNLOCK_PREV _mt_list_unlock_prev

#endif
