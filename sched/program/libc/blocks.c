/* A heap is three arrays that only grow: the blocks, a map of the bytes that they hold, and their
 * records. With no header beside a block, nothing that the program overwrites can mislead us. */
#include "sched/program/libc/blocks.h"

#include <string.h>

#include "sched/base/pages.h"

enum {
    UNIT = 16, /* malloc's alignment. The map has a byte for each: how many of it are in a block. */
    NARROWEST_RED_ZONE = 32,
    WIDEST_RED_ZONE = 2048,
    GROWTH = 1 << 18
};

enum array {
    BLOCKS,
    MAP,
    RECORDS,
    ARRAY_COUNT
};

static struct heap {
    size_t used, block_count;
} heaps[2];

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

struct block *mt_sched_new_block(enum zone zone, size_t size, size_t alignment)
{
    struct heap *heap = &heaps[index_of(zone)];
    size_t room = mt_sched_zone_size / 2;

    alignment = alignment > UNIT ? alignment : UNIT;
    if (size > room / 2 || alignment > room / 2)
        return NULL;

    size_t start = (heap->used + red_zone_for(size) + alignment - 1) & -alignment;
    size_t end = start + size + red_zone_for(size);
    if (end > room || !grow(zone, BLOCKS, end) || !grow(zone, MAP, end / UNIT + 1) ||
        !grow(zone, RECORDS, (heap->block_count + 1) * sizeof(struct block)))
        return NULL;

    char *map = memset(start_of(zone, MAP) + start / UNIT, UNIT, size / UNIT);
    struct block *block = (struct block *)start_of(zone, RECORDS) + heap->block_count++;
    map[size / UNIT] = (char)(size % UNIT);
    *block = (struct block){start_of(zone, BLOCKS) + start, size};
    heap->used = end;
    return block;
}

const struct block *mt_sched_nearest_block(const volatile void *address)
{
    enum zone zone = zone_of(address);
    const struct block *block = (const struct block *)start_of(zone, RECORDS);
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
