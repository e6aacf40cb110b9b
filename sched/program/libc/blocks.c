/* A heap is three arrays that only grow: the blocks, a map of the bytes that they hold, and their
 * records. With no header beside a block, nothing that the program overwrites can mislead us. */
#include "sched/program/libc/blocks.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/memory/frees.h"

enum {
    UNIT = 16, /* malloc's alignment. The map has a byte for each: how many of it are in a block. */
    NARROWEST_RED_ZONE = 32,
    WIDEST_RED_ZONE = 2048,
    GROWTH = 1 << 18,
    SMALLEST_RETURNED = 1 << 18, /* to the system. Smaller blocks are in size classes. */
    CLASS_COUNT = 53
};

enum array {
    BLOCKS,
    MAP,
    RECORDS,
    ARRAY_COUNT
};

static struct heap {
    size_t used, block_count;
    struct queue {
        struct block *oldest, *newest;
    } retired[CLASS_COUNT];
} heaps[2];

static size_t retired_bytes;

/* The arrays stay mapped when an execution is undone, so this lies where that does not reach. */
static size_t (*mapped)[ARRAY_COUNT];

void mt_sched_blocks_start(void)
{
    mapped = mt_sched_map(2 * sizeof *mapped);
}

static unsigned index_of(enum zone zone)
{
    return zone - ZONE_HEAP;
}

static enum zone zone_of(const volatile void *address)
{
    return is_in_zone(address, ZONE_HEAP) ? ZONE_HEAP : ZONE_LIBRARY_HEAP;
}

/* The blocks have half of the zone, and the other two a quarter each. */
static char *start_of(enum zone zone, enum array array)
{
    return zone_start(zone) + (array == BLOCKS ? 0 : (1 + array) * (mt_sched_zone_size / 4));
}

static bool grow(enum zone zone, enum array array, size_t size)
{
    size_t *have = &mapped[index_of(zone)][array];

    if (size <= *have)
        return true;
    size = (size + GROWTH - 1) & -(size_t)GROWTH;
    if (!mt_sched_map_at(start_of(zone, array) + *have, size - *have))
        return false;
    *have = size;
    return true;
}

/* Wider beside a large block, whose elements are likely to be large too. */
static size_t red_zone_for(size_t size)
{
    return size / 4 < WIDEST_RED_ZONE ? NARROWEST_RED_ZONE + size / 4 : WIDEST_RED_ZONE;
}

/* There are four classes to each doubling, so this rounds up by at most a quarter. */
static unsigned class_shift(size_t size)
{
    return 61 - (unsigned)__builtin_clzl(size | (size_t)4 * UNIT);
}

static size_t capacity_for(size_t size)
{
    size_t stride = (size_t)1 << class_shift(size);

    return size < SMALLEST_RETURNED ? (size + stride - 1) & -stride : size;
}

static struct queue *queue_for(enum zone zone, size_t size)
{
    size_t capacity = capacity_for(size);
    size_t shift = class_shift(capacity);

    return &heaps[index_of(zone)].retired[4 * (shift - class_shift(0)) + (capacity >> shift)];
}

static struct block *records_of(enum zone zone)
{
    return (struct block *)start_of(zone, RECORDS);
}

static char *map_of(enum zone zone, const char *start)
{
    return start_of(zone, MAP) + (start - start_of(zone, BLOCKS)) / UNIT;
}

static struct block *occupy(enum zone zone, struct block *block, char *start, size_t size)
{
    char *map = memset(map_of(zone, start), UNIT, size / UNIT);

    map[size / UNIT] = (char)(size % UNIT);
    *block = (struct block){start, size};
    return block;
}

struct block *mt_sched_new_block(enum zone zone, size_t size, size_t alignment)
{
    struct heap *heap = &heaps[index_of(zone)];
    size_t room = mt_sched_zone_size / 2;

    alignment = alignment > UNIT ? alignment : UNIT;
    if (size > room / 2 || alignment > room / 2)
        return NULL;

    size_t capacity = capacity_for(size);
    size_t start = (heap->used + red_zone_for(capacity) + alignment - 1) & -alignment;
    size_t end = start + capacity + red_zone_for(capacity);
    if (end > room || !grow(zone, BLOCKS, end) || !grow(zone, MAP, end / UNIT + 1) ||
        !grow(zone, RECORDS, (heap->block_count + 1) * sizeof(struct block)))
        return NULL;
    heap->used = end;
    return occupy(zone, records_of(zone) + heap->block_count++, start_of(zone, BLOCKS) + start,
                  size);
}

static void return_pages(const struct block *block)
{
    uintptr_t page = (uintptr_t)REAL(getpagesize)();
    uintptr_t first = ((uintptr_t)block->start + page - 1) & -page;

    REAL(madvise)((void *)first, ((uintptr_t)block->start + block->size - first) & -page,
                  MADV_DONTNEED);
}

void mt_sched_retire_block(const struct block *block)
{
    if (block->size >= SMALLEST_RETURNED) {
        return_pages(block);
        return;
    }

    enum zone zone = zone_of(block->start);
    struct block *retiring = records_of(zone) + (block - records_of(zone));
    struct queue *queue = queue_for(zone, block->size);
    if (block->retired_at) /* a library has freed it twice */
        return;
    retired_bytes += block->size + 2 * red_zone_for(block->size);
    retiring->retired_at = retired_bytes;
    *(queue->oldest ? &queue->newest->newer : &queue->oldest) = retiring;
    queue->newest = retiring;
}

struct block *mt_sched_reuse_block(enum zone zone, size_t size, size_t alignment)
{
    struct queue *queue = size < SMALLEST_RETURNED ? queue_for(zone, size) : NULL;
    struct block *block = queue ? queue->oldest : NULL;

    if (!block || retired_bytes - block->retired_at < (size_t)QUARANTINE_MIB << 20 ||
        (alignment && (uintptr_t)block->start % alignment))
        return NULL;
    queue->oldest = block->newer;
    mt_sched_forget_block(block->start, block->size);
    memset(block->start, 0, block->size);
    memset(map_of(zone, block->start), 0, block->size / UNIT + 1);
    return occupy(zone, block, block->start, size);
}

const struct block *mt_sched_nearest_block(const volatile void *address)
{
    enum zone zone = zone_of(address);
    const struct block *block = records_of(zone);
    size_t count = heaps[index_of(zone)].block_count;

    if (!count)
        return NULL;

    /* The last whose own red zone does not start after the address. */
    while (count > 1) {
        const struct block *middle = block + count / 2;
        bool is_before = middle->start - red_zone_for(middle->size) <= (const char *)address;

        block = is_before ? middle : block;
        count = is_before ? count - count / 2 : count / 2;
    }
    return block;
}

bool mt_sched_is_within_a_block(const volatile void *address, size_t size)
{
    enum zone zone = zone_of(address);
    size_t first = (size_t)((const char *)address - zone_start(zone)), last = first + size - 1;
    const unsigned char *map = (const unsigned char *)start_of(zone, MAP);

    if (last < first || last >= heaps[index_of(zone)].used || last % UNIT >= map[last / UNIT])
        return false;
    return first / UNIT == last / UNIT ||
           !memchr(map + first / UNIT, 0, last / UNIT - first / UNIT);
}

bool mt_sched_was_overrun(const struct block *block)
{
    static const char zeros[NARROWEST_RED_ZONE];

    return memcmp(block->start + block->size, zeros, sizeof zeros) != 0;
}
