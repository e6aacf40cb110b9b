/* SPDX-License-Identifier: MIT
 *
 * Private to <mt_queue.h>: a counted pointer, and the three ways in which it is accessed.
 *
 *   MT_QUEUE_LOAD_(link, order)               its pointer and count at one instant
 *   MT_QUEUE_SWING_(link, seen, node, order)  if it equals `seen`, points it to `node`, raises the
 *                                             count and returns 1; else returns 0, relaxed
 *   MT_QUEUE_CLEAR_(link, order)              sets the pointer to NULL and keeps the count; only
 *                                             for a link that no other thread can change
 */
#ifndef MT_LIST_DETAIL_QUEUE_SEAM_H_
#define MT_LIST_DETAIL_QUEUE_SEAM_H_

#include <stddef.h>
#include <stdint.h>

#if !defined(__GNUC__) || !(defined(__x86_64__) || defined(__aarch64__) || \
                            (defined(__i386__) && defined(__GCC_HAVE_SYNC_COMPARE_AND_SWAP_8)))
#error "mt_queue.h needs a lock-free two-word compare-exchange: x86-64, AArch64 or i586 and later"
#endif

#ifdef __cplusplus
#define MT_QUEUE_NULL_ nullptr
#else
#define MT_QUEUE_NULL_ NULL
#endif

#if defined(__SANITIZE_THREAD__)
#define MT_QUEUE_TSAN_
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define MT_QUEUE_TSAN_
#endif
#endif

#if __SIZEOF_POINTER__ == 8
__extension__ typedef unsigned __int128 mt_queue_two_words_;
#else
typedef uint64_t mt_queue_two_words_ __attribute__((__aligned__(8)));
#endif

struct mt_queue_node;

union mt_queue_link_ {
    struct {
        struct mt_queue_node *node;
        uintptr_t count;
    } is;
    mt_queue_two_words_ whole;
};

static inline union mt_queue_link_ mt_queue_link_to_(struct mt_queue_node *node, uintptr_t count)
{
    union mt_queue_link_ link;

    link.is.node = node;
    link.is.count = count;
    return link;
}

static inline union mt_queue_link_ mt_queue_swung_(union mt_queue_link_ seen,
                                                   struct mt_queue_node *node)
{
    return mt_queue_link_to_(node, seen.is.count + 1);
}

#if defined(MT_LIST_HOOKED)

/* Each access is one step of the scheduler. */

#ifdef __cplusplus
extern "C" {
#endif
void mt_queue_hook_load_(const void *addr, void *out, unsigned size, int order,
                         const char *function, const char *file, int line);
void mt_queue_hook_store_(void *addr, const void *value, unsigned size, int order, const char *file,
                          int line);
int mt_queue_hook_cas_(void *addr, void *expected, const void *desired, unsigned size,
                       int success_order, int failure_order, const char *file, int line);
#ifdef __cplusplus
}
#endif

#define MT_QUEUE_LOAD_(link, order) mt_queue_load_(link, order, __func__, __FILE__, __LINE__)
#define MT_QUEUE_SWING_(link, seen, node, order) \
    mt_queue_swing_(link, seen, node, order, __FILE__, __LINE__)
#define MT_QUEUE_CLEAR_(link, order) mt_queue_clear_(link, order, __FILE__, __LINE__)

static inline union mt_queue_link_ mt_queue_load_(const union mt_queue_link_ *link, int order,
                                                  const char *function, const char *file, int line)
{
    union mt_queue_link_ seen;

    mt_queue_hook_load_(link, &seen, sizeof(seen), order, function, file, line);
    return seen;
}

static inline int mt_queue_swing_(union mt_queue_link_ *link, union mt_queue_link_ seen,
                                  struct mt_queue_node *node, int order, const char *file, int line)
{
    union mt_queue_link_ swung = mt_queue_swung_(seen, node);

    return mt_queue_hook_cas_(link, &seen, &swung, sizeof(seen), order, __ATOMIC_RELAXED, file,
                              line);
}

static inline void mt_queue_clear_(union mt_queue_link_ *link, int order, const char *file,
                                   int line)
{
    union mt_queue_link_ cleared = mt_queue_load_(link, __ATOMIC_RELAXED, __func__, file, line);

    cleared.is.node = MT_QUEUE_NULL_;
    mt_queue_hook_store_(link, &cleared, sizeof(cleared), order, file, line);
}

#else

#define MT_QUEUE_LOAD_ mt_queue_load_
#define MT_QUEUE_SWING_ mt_queue_swing_
#define MT_QUEUE_CLEAR_ mt_queue_clear_

#if __SIZEOF_POINTER__ == 4 || defined(MT_QUEUE_TSAN_)

#if __SIZEOF_POINTER__ == 4
#define mt_queue_load_whole_ __atomic_load_n
#define mt_queue_store_whole_ __atomic_store_n
#define mt_queue_cas_whole_(whole, seen, swung, order, failure_order) \
    __atomic_compare_exchange_n(whole, seen, swung, 0, order, failure_order)
#else
/* What gcc makes of the 16-byte builtins under ThreadSanitizer. Clang would call libatomic. */
mt_queue_two_words_ mt_queue_load_whole_(const mt_queue_two_words_ *whole,
                                         int order) __asm__("__tsan_atomic128_load");
void mt_queue_store_whole_(mt_queue_two_words_ *whole, mt_queue_two_words_ value,
                           int order) __asm__("__tsan_atomic128_store");
int mt_queue_cas_whole_(mt_queue_two_words_ *whole, mt_queue_two_words_ *seen,
                        mt_queue_two_words_ swung, int order,
                        int failure_order) __asm__("__tsan_atomic128_compare_exchange_strong");
#endif

static inline union mt_queue_link_ mt_queue_load_(const union mt_queue_link_ *link, int order)
{
    union mt_queue_link_ seen;

    seen.whole = mt_queue_load_whole_(&link->whole, order);
    return seen;
}

static inline int mt_queue_swing_(union mt_queue_link_ *link, union mt_queue_link_ seen,
                                  struct mt_queue_node *node, int order)
{
    return mt_queue_cas_whole_(&link->whole, &seen.whole, mt_queue_swung_(seen, node).whole, order,
                               __ATOMIC_RELAXED);
}

static inline void mt_queue_clear_(union mt_queue_link_ *link, int order)
{
    union mt_queue_link_ cleared = mt_queue_load_(link, __ATOMIC_RELAXED);

    cleared.is.node = MT_QUEUE_NULL_;
    mt_queue_store_whole_(&link->whole, cleared.whole, order);
}

#else

/* For 16 bytes the builtins may call libatomic, which may take a lock, and a 16-byte load may be a
 * write. So these load by halves and name the instruction. Each is as strong as any `order`. */

static inline union mt_queue_link_ mt_queue_load_(const union mt_queue_link_ *link, int order)
{
    union mt_queue_link_ seen;

    (void)order;
    /* Counts only rise: if one is the same before and after, it was so when the pointer was read.
     * Seq_cst keeps the three loads in order, and is the same instruction as acquire. */
    do {
        seen.is.count = __atomic_load_n(&link->is.count, __ATOMIC_SEQ_CST);
        seen.is.node = __atomic_load_n(&link->is.node, __ATOMIC_SEQ_CST);
    } while (seen.is.count != __atomic_load_n(&link->is.count, __ATOMIC_SEQ_CST));
    return seen;
}

static inline int mt_queue_swing_(union mt_queue_link_ *link, union mt_queue_link_ seen,
                                  struct mt_queue_node *node, int order)
{
    union mt_queue_link_ swung = mt_queue_swung_(seen, node);

    (void)order;
#ifdef __x86_64__
    {
        unsigned char done;

        /* The pointer reaches rbx by exchange, since clang may keep the frame's base there. */
        __asm__ __volatile__("xchg {%%rsi, %%rbx|rbx, rsi}\n\t"
                             "lock cmpxchg16b {(%%rdi)|[rdi]}\n\t"
                             "xchg {%%rsi, %%rbx|rbx, rsi}"
                             : "=@ccz"(done), "+a"(seen.is.node), "+d"(seen.is.count)
                             : "D"(link), "S"(swung.is.node), "c"(swung.is.count)
                             : "memory");
        return done;
    }
#else
    return __sync_bool_compare_and_swap(&link->whole, seen.whole, swung.whole);
#endif
}

static inline void mt_queue_clear_(union mt_queue_link_ *link, int order)
{
    __atomic_store_n(&link->is.node, MT_QUEUE_NULL_, order);
}

#endif
#endif

/* Lets the thread that won keep the cache lines for a while. It is bounded and waits for nobody. */
static inline void mt_queue_back_off_(unsigned *retries)
{
#ifdef MT_LIST_HOOKED
    *retries = 0; /* the scheduler decides who goes first */
#else
    for (unsigned pauses = 16U << *retries; pauses > 0; pauses--) {
#ifdef __aarch64__
        __asm__ __volatile__("isb");
#else
        __builtin_ia32_pause();
#endif
    }
    if (*retries < 6)
        ++*retries;
#endif
}

#endif
