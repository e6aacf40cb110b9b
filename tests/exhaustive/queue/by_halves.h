/* On 64-bit processors the queue reads a counted pointer by halves, where the hook reads it whole.
 * Included first, this has the scheduler run that code instead. */
#include <mt_sched.h>
#include <string.h>

int mt_queue_hook_cas_(void *addr, void *expected, const void *desired, unsigned size,
                       int success_order, int failure_order, const char *file, int line);

#undef MT_LIST_HOOKED
#define __atomic_load_n mt_sched_load
#define __atomic_store_n mt_sched_store
#define __sync_bool_compare_and_swap(whole, seen, swung)                                           \
    mt_queue_hook_cas_(whole, &(seen), &(swung), 16, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __FILE__, \
                       __LINE__)

/* So that the compare-exchange is that builtin, and no assembly. */
#undef __x86_64__
#undef __aarch64__
#define __i386__ 1
#define __builtin_ia32_pause()
