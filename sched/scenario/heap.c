/* A scenario's calls to free and realloc, which the linker's --wrap sends here. */
#include <malloc.h>
#include <stdlib.h>

#include "sched/memory/frees.h"
#include "sched/memory/shadow.h"

void __real_free(void *block);
void *__real_realloc(void *block, size_t size);
void __wrap_free(void *block);
void *__wrap_realloc(void *block, size_t size);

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
