/* The heap. Within an execution no address is used twice, so every late use is caught. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/memory/shadow.h"
#include "sched/program/program.h"

void *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void *__libc_realloc(void *block, size_t size);
void __libc_free(void *block);

extern const char __executable_start[], __etext[];

struct block {
    struct object object;
    size_t size;
    unsigned number; /* 0 if a library allocated it */
    struct block *older;
};

static const struct object_type block_type = {sizeof(struct block)};
static struct block *newest;

/* A library's own allocations vary with the terminal and the locale, so reports leave them out. */
static bool is_in_program(struct position at)
{
    return at.line >= (uintptr_t)__executable_start && at.line < (uintptr_t)__etext;
}

static void *note(void *address, size_t size, struct position at)
{
    if (!address || !now.current)
        return address;

    struct block *block = shadow_object(address, &block_type);
    block->size = size;
    if (is_in_program(at)) {
        block->number = newest ? newest->number + 1 : 1;
        block->older = newest;
        newest = block;
        TRACE_ROW(ROW_NOTE, at, "allocates block%u, of %zu bytes", block->number, size);
    }
    return address;
}

const char *mt_sched_block_name(const void *address, size_t *offset)
{
    for (const struct block *block = newest; block; block = block->older) {
        *offset = (uintptr_t)address - (uintptr_t)block->object.address;
        if (!*offset || *offset < block->size)
            return mt_sched_format("block%u", block->number);
    }
    return NULL;
}

/* Zeroed, since what a block held before differs from process to process. */
REPLACES void *malloc(size_t size)
{
    return note(__libc_calloc(1, size), size, CALLER);
}

REPLACES void *calloc(size_t count, size_t size)
{
    return note(__libc_calloc(count, size), count * size, CALLER);
}

REPLACES void *memalign(size_t alignment, size_t size)
{
    void *address = __libc_memalign(alignment, size);

    return note(address ? memset(address, 0, size) : NULL, size, CALLER);
}

REPLACES void *aligned_alloc(size_t alignment, size_t size)
{
    return FORWARD(memalign(alignment, size));
}

REPLACES int posix_memalign(void **address, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || alignment & (alignment - 1))
        return EINVAL;

    void *allocated = FORWARD(memalign(alignment, size));
    if (allocated)
        *address = allocated;
    return allocated ? 0 : ENOMEM;
}

/* An address that we have no record of came from a constructor, unless it is plainly not a block.
 */
static size_t size_of(void *address, struct position at)
{
    const struct block *block = shadow_find(address, &block_type);
    size_t offset;

    if (block)
        return block->size;
    if (mt_sched_symbolizer.variable(address, &offset))
        mt_sched_fail_as(FAILURE_MISUSE, at, "T%u frees %s at %s, which malloc did not return.",
                         now.current->id, mt_sched_name_of(address), mt_sched_where(at));
    return malloc_usable_size(address);
}

static void keep(void *address)
{
    (void)address;
}

REPLACES void free(void *address)
{
    struct position at = CALLER;
    const struct block *block = address && now.current ? shadow_find(address, &block_type) : NULL;

    if (!address || !now.current)
        __libc_free(address);
    else if (!block || block->number || is_in_program(at))
        mt_sched_free_block(address, size_of(address, at), keep, at);
}

/* Always moves the block, so that a pointer kept to the old one is caught. */
REPLACES void *realloc(void *address, size_t size)
{
    struct position at = CALLER;

    if (!now.current)
        return __libc_realloc(address, size);

    size_t old_size = address ? size_of(address, at) : 0;
    void *moved = size || !address ? note(__libc_calloc(1, size), size, at) : NULL;
    if (address && moved)
        memcpy(moved, address, size < old_size ? size : old_size);
    if (address && (moved || !size))
        FORWARD((free(address), 0));
    return moved;
}

REPLACES int munmap(void *address, size_t size)
{
    PASS_IF_OUTSIDE(munmap, address, size);
    return mmap(address, size, PROT_NONE, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                -1, 0) == address
               ? 0
               : -1;
}
