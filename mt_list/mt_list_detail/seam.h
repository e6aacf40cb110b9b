/* The seam: every access to a link pointer, and every wait, is one of these macros.
 *
 *   MT_LIST_LOAD_(slot, order)
 *   MT_LIST_STORE_(slot, value, order)
 *   MT_LIST_EXCHANGE_(slot, value, order)
 *   MT_LIST_REWRITE_(slot, order)       a read-modify-write that puts back what it read
 *   MT_LIST_FENCE_(order)
 *   MT_LIST_BACK_OFF_(attempt)
 *   MT_LIST_BACK_OFF_HOLDING_(attempt)  the same, for a thread that has a link held
 */
#ifndef MT_LIST_SEAM_H_
#define MT_LIST_SEAM_H_

#include "node.h"

#ifdef MT_LIST_HOOKED
#include "hook.h"

#define MT_LIST_LOAD_(slot, order) mt_list_hook_load_(slot, order, __FILE__, __LINE__)
#define MT_LIST_STORE_(slot, value, order) \
    mt_list_hook_store_(slot, value, order, __FILE__, __LINE__)
#define MT_LIST_EXCHANGE_(slot, value, order) \
    mt_list_hook_exchange_(slot, value, order, __FILE__, __LINE__)
#define MT_LIST_REWRITE_(slot, order) mt_list_hook_rewrite_(slot, order, __FILE__, __LINE__)
#define MT_LIST_FENCE_ mt_list_hook_fence_
#define MT_LIST_BACK_OFF_(attempt) ((void)(attempt), mt_list_hook_wait_(__FILE__, __LINE__))
#define MT_LIST_BACK_OFF_HOLDING_ MT_LIST_BACK_OFF_

#else

#ifdef MT_LIST_WAIT
#define MT_LIST_WAIT_HOLDING_ MT_LIST_WAIT
#else
#include "wait.h"
#endif

#ifdef MT_LIST_DEBUG
#include "debug.h"

#define MT_LIST_LOAD_(slot, order) mt_list_debug_loaded_(slot, __atomic_load_n(slot, order))
#define MT_LIST_STORE_(slot, value, order) \
    (mt_list_debug_storing_(slot, value), __atomic_store_n(slot, value, order))
#define MT_LIST_EXCHANGE_(slot, value, order) \
    mt_list_debug_exchanged_(slot, __atomic_exchange_n(slot, value, order))
#define MT_LIST_BACK_OFF_(attempt)       \
    do {                                 \
        mt_list_debug_waiting_(attempt); \
        MT_LIST_WAIT(attempt);           \
    } while (0)
#define MT_LIST_BACK_OFF_HOLDING_ MT_LIST_BACK_OFF_
#else
#define MT_LIST_LOAD_ __atomic_load_n
#define MT_LIST_STORE_ __atomic_store_n
#define MT_LIST_EXCHANGE_ __atomic_exchange_n
#define MT_LIST_BACK_OFF_(attempt) MT_LIST_WAIT(attempt)
#define MT_LIST_BACK_OFF_HOLDING_(attempt) MT_LIST_WAIT_HOLDING_(attempt)
#endif

#if defined(__SANITIZE_THREAD__)
#define MT_LIST_THREAD_SANITIZER_
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define MT_LIST_THREAD_SANITIZER_
#endif
#endif

#ifdef MT_LIST_THREAD_SANITIZER_
/* It models no fence, and gcc warns of that for every spelling but this one. */
#define MT_LIST_FENCE_(order) __sync_synchronize()
#else
#define MT_LIST_FENCE_ __atomic_thread_fence
#endif

#if (defined(__x86_64__) || defined(__i386__)) && !defined(MT_LIST_THREAD_SANITIZER_)
/* On x86 no program can tell a rewrite from a full barrier followed by a load, and the load
 * leaves the cache line shared. ThreadSanitizer models C11, so it gets the C11 form below. */
static inline struct mt_list *mt_list_barrier_and_load_(struct mt_list **slot)
{
    int in_register = 0, on_stack = 0;

    __asm__ volatile("xchg %0, %1" : "+r"(in_register), "+m"(on_stack) : : "memory");
    return __atomic_load_n(slot, __ATOMIC_SEQ_CST); /* a plain move, which the compiler keeps put */
}
#define MT_LIST_REWRITE_(slot, order) mt_list_barrier_and_load_(slot)
#else
#define MT_LIST_REWRITE_(slot, order) __atomic_fetch_add(slot, 0, order)
#endif

#endif

#endif
