/* The C library's calls that waiting needs, under names of our own. Their headers would pollute
 * the includer's namespace, and under -std=c99 would not declare them at all. */
#ifndef MT_LIST_LIBC_H_
#define MT_LIST_LIBC_H_

#include <stddef.h>
#include <stdint.h>

#define MT_LIST_QUOTE_(text) #text
/* NOLINTNEXTLINE(bugprone-macro-parentheses): name is a string to be joined on */
#define MT_LIST_LABEL_(prefix, name) __asm__(MT_LIST_QUOTE_(prefix) name)
#define MT_LIST_LIBC_(name) MT_LIST_LABEL_(__USER_LABEL_PREFIX__, name)

extern int mt_list_yield_(void) MT_LIST_LIBC_("sched_yield");
extern int mt_list_usleep_(unsigned microseconds) MT_LIST_LIBC_("usleep");
extern int mt_list_time_of_day_(long *time, void *zone) MT_LIST_LIBC_("gettimeofday");
extern int mt_list_set_cancel_state_(int state, int *old) MT_LIST_LIBC_("pthread_setcancelstate");

#ifdef __APPLE__
#define MT_LIST_CANCEL_DISABLE_ 0
#else
#define MT_LIST_CANCEL_DISABLE_ 1
#endif

#endif
