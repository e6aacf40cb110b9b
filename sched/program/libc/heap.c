#include "sched/program/libc/heap.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sched/memory/frees.h"
#include "sched/memory/races.h"
#include "sched/program/libc/blocks.h"
#include "sched/program/support/calls.h"
#include "sched/program/support/modules.h"
#include "sched/search/lead_in.h"

enum {
    SMALLEST_BUFFER = 256
};

/* The scheduler's own calls to the library, and libFuzzer's, use the library's heap. */
void *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void *__libc_realloc(void *block, size_t size);
void __libc_free(void *block);

static bool started;
static unsigned named_count;

void mt_sched_heap_start(void)
{
    mt_sched_blocks_start();
    started = true;
}

static bool is_our_business(void)
{
    return started && is_program_running();
}

/* ---- Checking and naming ---- */

void mt_sched_check_heap_bounds(const struct thread *self, const volatile void *address,
                                size_t size, struct position at)
{
    if (!is_in_heap(address) || mt_sched_is_within_a_block(address, size))
        return;

    const struct block *block = mt_sched_nearest_block(address);
    if (block)
        FAIL(FAILURE_HEAP_OVERFLOW, at,
             "T{} touches {} byte{} at offset {} of {} at {}, but that block has only {}.",
             self->id, size, size == 1 ? "" : "s", (const char *)address - block->start,
             BLOCK(block->start), callers_position(self, at), block->size);
}

const char *mt_sched_block_name(const void *address, size_t *offset)
{
    const struct block *block = is_in_heap(address) ? mt_sched_nearest_block(address) : NULL;

    if (!block || !block->number)
        return NULL;
    *offset = (size_t)((const char *)address - block->start);
    return *offset <= block->size ? mt_sched_format("block%u", block->number) : NULL;
}

/* ---- Allocating ---- */

/* A library's own allocations vary with the terminal and the locale. So reports leave them out,
 * and the C library's buffers lie apart, where they cannot move the program's blocks. */
static void *allocate(size_t size, size_t alignment, struct position at)
{
    struct thread *self = mt_sched_running;
    bool lies_apart = mt_sched_is_c_librarys_code(at.line) && size >= SMALLEST_BUFFER;
    enum zone zone = lies_apart ? ZONE_LIBRARY_HEAP : ZONE_HEAP;
    struct block *block =
        self && is_in_lead_in(self) ? mt_sched_reuse_block(zone, size, alignment) : NULL;

    if (block)
        self->execution->plan.result->omissions |= OMITS_OLD_FREES;
    else
        block = mt_sched_new_block(zone, size, alignment);
    if (!block) {
        errno = ENOMEM;
        return NULL;
    }
    if (self)
        (void)TRACE_TOUCH(self, TOUCH_ALLOCATION, block->start, size, at);
    if (self && is_programs_call(at)) {
        block->number = ++named_count;
        TRACE_ROW(self, ROW_NOTE, at, "allocates {}, of {} bytes", BLOCK(block->start), size);
        mt_sched_allocate_block(self, block->start, size, at);
    }
    return block->start;
}

REPLACES void *calloc(size_t count, size_t size)
{
    struct position at = CALLER;
    size_t total;

    if (!is_our_business() || __builtin_mul_overflow(count, size, &total))
        return __libc_calloc(count, size);
    return allocate(total, 0, at);
}

REPLACES void *malloc(size_t size)
{
    return is_our_business() ? allocate(size, 0, CALLER) : __libc_calloc(1, size);
}

REPLACES void *memalign(size_t alignment, size_t size)
{
    size_t power_of_two = 1;

    if (!is_our_business())
        return __libc_memalign(alignment, size);
    while (power_of_two < alignment && power_of_two << 1)
        power_of_two <<= 1;
    return allocate(size, power_of_two, CALLER);
}

REPLACES void *aligned_alloc(size_t alignment, size_t size)
{
    return FORWARD(memalign(alignment, size));
}

REPLACES void *valloc(size_t size)
{
    return FORWARD(memalign((size_t)REAL(getpagesize)(), size));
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

/* ---- Freeing ---- */

static bool is_variable(const char *address)
{
    extern const char __executable_start[], _end[];

    return is_in_zone(address, ZONE_STACKS) || (address >= __executable_start && address < _end);
}

/* The block that starts here, or NULL for what may be one of the library's heap. */
static const struct block *block_at(void *address, struct position at)
{
    const struct block *block = is_in_heap(address) ? mt_sched_nearest_block(address) : NULL;

    if (block && block->start == address)
        return block;
    if (mt_sched_running && (block || is_variable(address)))
        FAIL(FAILURE_MISUSE, at, "T{} frees {} at {}, which malloc did not return.",
             mt_sched_running->id, OBJECT(address), at);
    return NULL;
}

static void release(struct thread *self, const struct block *block, struct position at)
{
    if (mt_sched_was_overrun(block))
        FAIL(FAILURE_HEAP_OVERFLOW, at,
             "T{} frees {} at {}, and code that mt-sched-cc did not compile has written past its "
             "{} bytes.",
             self->id, BLOCK(block->start), at, block->size);

    if (block->number || is_programs_call(at))
        mt_sched_free_block(self, block->start, block->size, NULL, at);
    if (is_in_lead_in(self))
        mt_sched_retire_block(block);
}

REPLACES void free(void *address)
{
    struct position at = CALLER;
    const struct block *block = address ? block_at(address, at) : NULL;

    if (block && mt_sched_running)
        release(mt_sched_running, block, at);
    else if (!mt_sched_running && !is_in_heap(address))
        __libc_free(address);
}

REPLACES size_t malloc_usable_size(void *address)
{
    return is_in_heap(address) ? mt_sched_nearest_block(address)->size
                               : REAL(malloc_usable_size)(address);
}

/* Always moves the block, so that a pointer kept to the old one is caught. */
REPLACES void *realloc(void *address, size_t size)
{
    struct position at = CALLER;

    if (!is_our_business() && !is_in_heap(address))
        return __libc_realloc(address, size);
    if (address)
        block_at(address, at);

    void *moved = NULL;
    if (size || !address)
        moved = is_our_business() ? allocate(size, 0, at) : __libc_calloc(1, size);
    if (address && moved) {
        size_t old_size = malloc_usable_size(address);

        memcpy(moved, address, size < old_size ? size : old_size);
    }
    if (address && (moved || !size))
        FORWARD((free(address), 0));
    return moved;
}

REPLACES void *reallocarray(void *address, size_t count, size_t size)
{
    size_t total;

    return FORWARD(
        realloc(address, __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total));
}
