/* A scenario's calls to malloc and its kin, which the linker's --wrap sends here. */
#include <malloc.h>
#include <stdlib.h>

#include "sched/memory/frees.h"
#include "sched/memory/races.h"

void __real_free(void *block);
void *__real_realloc(void *block, size_t size);
void __wrap_free(void *block);
void *__wrap_realloc(void *block, size_t size);

/* A scenario need not wrap these two, and may have wrappers of its own for them. */
OPTIONAL void *__real_malloc(size_t size);
OPTIONAL void *__real_calloc(size_t count, size_t size);
OPTIONAL void *__wrap_malloc(size_t size);
OPTIONAL void *__wrap_calloc(size_t count, size_t size);

static void *allocated(void *block, size_t size)
{
    struct thread *self = mt_sched_running;

    if (!block || !self)
        return block;
    (void)TRACE_TOUCH(self, TOUCH_ALLOCATION, block, size, NOWHERE);
    if (settings_of(self)->rules_version == 1)
        return block;
    if (!__asan_address_is_poisoned) /* a library may have freed this memory, unseen by us */
        mt_sched_forget_block(block, size);
    mt_sched_allocate_block(self, block, size, NOWHERE);
    return block;
}

void *__wrap_malloc(size_t size)
{
    return allocated(__real_malloc(size), size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return allocated(__real_calloc(count, size), count * size);
}

void __wrap_free(void *block)
{
    bool has_quarantine = __asan_address_is_poisoned; /* and would like to see the free itself */

    if (block && mt_sched_running) {
        size_t size = mt_sched_is_freed(block) ? 0 : malloc_usable_size(block);

        mt_sched_free_block(mt_sched_running, block, size, has_quarantine ? NULL : __real_free,
                            NOWHERE);
        if (!has_quarantine)
            return;
    }
    __real_free(block);
}

/* Always moves the block, so that a pointer kept to the old one is caught. */
void *__wrap_realloc(void *block, size_t size)
{
    if (!block || !mt_sched_running)
        return __real_realloc(block, size);

    mt_sched_check_not_freed(mt_sched_running, block, NOWHERE);

    size_t old_size = malloc_usable_size(block);
    void *moved = size ? malloc(size) : NULL;
    if (moved)
        memcpy(moved, block, size < old_size ? size : old_size);
    if (moved || !size)
        __wrap_free(block);
    return moved;
}
