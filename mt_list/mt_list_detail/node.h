/* The node. */
#ifndef MT_LIST_NODE_H_
#define MT_LIST_NODE_H_

#include <stddef.h>
#include <stdint.h>

/* A head, an element, or (by value) the two ends of a cut link. HAProxy declares its own. */
#ifndef _HAPROXY_LIST_T_H
struct mt_list {
    struct mt_list *next;
    struct mt_list *prev;
};
#endif

/* What a locked pointer holds. */
#define MT_LIST_BUSY ((struct mt_list *)1)

#define MT_LIST_OUT_OF_LINE_ static __attribute__((__noinline__, __cold__, __unused__))

/* clang-format off */
#define MT_LIST_HEAD_INIT(name) { &(name), &(name) }
/* clang-format on */

#endif
