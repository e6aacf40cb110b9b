/* The seam: every access to shared memory, and every wait, is one of these macros.
 *
 *   MT_LIST_LOAD_(slot, order)
 *   MT_LIST_STORE_(slot, value, order)
 *   MT_LIST_EXCHANGE_(slot, value, order)
 *   MT_LIST_REWRITE_(slot, order)           a read-modify-write that puts back what it read
 *   MT_LIST_FENCE_(order)
 *
 *   MT_LIST_LOAD_WORD_(word, order)         these three are for a uintptr_t
 *   MT_LIST_ADD_TO_WORD_(word, n, order)    gives what it held
 *   MT_LIST_REPLACE_WORD_(word, old, new)   a relaxed compare-exchange; gives whether it succeeded
 *
 *   MT_LIST_BACK_OFF_(attempt)
 *   MT_LIST_BACK_OFF_HOLDING_(attempt)      the same, for a thread that others may be waiting for
 *   MT_LIST_REST_IF_DUE_()                  makes up for those, once nothing is held
 *   MT_LIST_HAS_CLAIMS_                     whether this build makes claims and heeds them
 *   MT_LIST_URGENCY_(attempt)               how long the call has waited
 *   MT_LIST_PLACE_(slot)                    where in the table a claim on the pointer goes
 */
#ifndef MT_LIST_SEAM_H_
#define MT_LIST_SEAM_H_

#include "node.h"
#include "urgency.h"

#ifdef MT_LIST_HOOKED
#include "hook.h"

#define MT_LIST_LOAD_(slot, order) mt_list_hook_load_(slot, order, __FILE__, __LINE__)
#define MT_LIST_STORE_(slot, value, order) \
    mt_list_hook_store_(slot, value, order, __FILE__, __LINE__)
#define MT_LIST_EXCHANGE_(slot, value, order) \
    mt_list_hook_exchange_(slot, value, order, __FILE__, __LINE__)
#define MT_LIST_REWRITE_(slot, order) mt_list_hook_rewrite_(slot, order, __FILE__, __LINE__)
#define MT_LIST_FENCE_ mt_list_hook_fence_
#define MT_LIST_LOAD_WORD_(word, order) mt_list_hook_load_word_(word, order, __FILE__, __LINE__)
#define MT_LIST_ADD_TO_WORD_(word, n, order) \
    mt_list_hook_add_to_word_(word, n, order, __FILE__, __LINE__)
#define MT_LIST_REPLACE_WORD_(word, old, new) \
    mt_list_hook_replace_word_(word, old, new, __FILE__, __LINE__)
#define MT_LIST_REST_IF_DUE_() ((void)0)
#define MT_LIST_HAS_CLAIMS_ mt_list_hook_has_claims_()
#define MT_LIST_URGENCY_ mt_list_hook_urgency_
#define MT_LIST_PLACE_ mt_list_hook_place_
#define MT_LIST_BACK_OFF_(attempt) ((void)(attempt), mt_list_hook_wait_(__FILE__, __LINE__))
#define MT_LIST_BACK_OFF_HOLDING_ MT_LIST_BACK_OFF_

#else

#ifdef MT_LIST_WAIT
#define MT_LIST_WAIT_HOLDING_ MT_LIST_WAIT
#define MT_LIST_REST_IF_DUE_() ((void)0)
#define MT_LIST_HAS_CLAIMS_ 0 /* nobody knows how long that wait is */
#define MT_LIST_URGENCY_(attempt) MT_LIST_PATIENT_
#else
#include "wait.h"
#define MT_LIST_REST_IF_DUE_ mt_list_rest_if_due_
#define MT_LIST_HAS_CLAIMS_ 1
#define MT_LIST_URGENCY_ mt_list_urgency_of_wait_
#endif

#define MT_LIST_PLACE_(slot) \
    (((uint64_t)(uintptr_t)(slot) * 0x9e3779b97f4a7c15U >> 56) % MT_LIST_PLACES_)

#define MT_LIST_LOAD_WORD_ __atomic_load_n
#define MT_LIST_ADD_TO_WORD_ __atomic_fetch_add
#define MT_LIST_REPLACE_WORD_ mt_list_replace_word_

/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes it */
static inline int mt_list_replace_word_(uintptr_t *word, uintptr_t old, uintptr_t value)
{
    return __atomic_compare_exchange_n(word, &old, value, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

#ifdef MT_LIST_DEBUG
#include "debug.h"

#define MT_LIST_LOAD_(slot, order) mt_list_debug_loaded_(slot, __atomic_load_n(slot, order))
#define MT_LIST_STORE_(slot, value, order) \
    (mt_list_debug_storing_(slot, value), __atomic_store_n(slot, value, order))
#define MT_LIST_EXCHANGE_(slot, value, order) \
    mt_list_debug_exchanged_(slot, __atomic_exchange_n(slot, value, order))
#define MT_LIST_WAITING_ mt_list_debug_waiting_
#else
#define MT_LIST_LOAD_ __atomic_load_n
#define MT_LIST_STORE_ __atomic_store_n
#define MT_LIST_EXCHANGE_ __atomic_exchange_n
#define MT_LIST_WAITING_(attempt) ((void)0)
#endif

#define MT_LIST_BACK_OFF_(attempt) \
    do {                           \
        MT_LIST_WAITING_(attempt); \
        MT_LIST_WAIT(attempt);     \
    } while (0)
#define MT_LIST_BACK_OFF_HOLDING_(attempt) \
    do {                                   \
        MT_LIST_WAITING_(attempt);         \
        MT_LIST_WAIT_HOLDING_(attempt);    \
    } while (0)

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
