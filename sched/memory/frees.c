#include "sched/memory/frees.h"

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/memory/races.h"
#include "sched/memory/shadow.h"

enum {
    LARGE_BLOCK = 4096
};

struct free_record {
    struct free_record *older, *older_large;
    char *block;
    size_t size;
    void (*release)(void *);
    unsigned thread;
    uint32_t step;
    struct position at;
    const char *circumstance;
};

static struct free_record *latest, *latest_large;

const struct free_record *mt_sched_large_free_at(uintptr_t address)
{
    const struct free_record *record = latest_large;

    while (record && address - (uintptr_t)record->block >= record->size)
        record = record->older_large;
    return record;
}

bool mt_sched_is_freed(const volatile void *address)
{
    struct granule *granule = shadow_granule(address);
    const struct free_record *record = granule->freed;

    if (record && !record->release && !__asan_address_is_poisoned(address))
        *granule = (struct granule){.number = granule->number};
    return granule->freed;
}

static const char *how_freed(const volatile void *address)
{
    const struct free_record *record = shadow_granule(address)->freed;
    const char *place =
        record->at.line ? mt_sched_format(" at %s", mt_sched_where(record->at)) : "";

    return mt_sched_format("T%u freed it after step %u%s%s%s", record->thread, record->step, place,
                           record->circumstance ? ", " : "", record->circumstance ?: "");
}

void mt_sched_check_not_freed(const volatile void *address, struct position at)
{
    const struct thread *self = now.current;

    if (!mt_sched_is_freed(address))
        return;
    TRACE_ROW(ROW_STEP, at, "touches %s, which is freed", mt_sched_location_name(address));
    mt_sched_fail_as(FAILURE_USE_AFTER_FREE, at, "T%u uses %s at %s, but %s.", self->id,
                     mt_sched_location_name(address), mt_sched_where(callers_position(self, at)),
                     how_freed(address));
}

static void mark_freed(const struct free_record *record)
{
    for (size_t offset = 0; !offset || offset < record->size; offset += GRANULE_SIZE) {
        const char *address = record->block + offset;
        struct granule *granule = record->size < LARGE_BLOCK
                                      ? shadow_granule(address)
                                      : *shadow_slot((uintptr_t)address / GRANULE_SIZE);

        if (!granule)
            continue;
        if (granule->accesses)
            mt_sched_check_race(granule, address, GRANULE_SIZE, ACCESS_FREE, 0, record->at);
        granule->freed = record;
    }
}

void mt_sched_free_block(void *block, size_t size, void (*release)(void *), struct position at)
{
    struct free_record *record = arena_allocate(sizeof *record);
    bool is_step = take_plain_step(STEP_FREE, block, size, at);

    TRACE_ROW(is_step ? ROW_STEP : ROW_NOTE, at, "frees %s", mt_sched_name_of(block));
    if (mt_sched_is_freed(block))
        mt_sched_fail_as(FAILURE_DOUBLE_FREE, at, "T%u frees %s, but %s.", now.current->id,
                         mt_sched_name_of(block), how_freed(block));

    *record = (struct free_record){latest,          latest_large,      block, size, release,
                                   now.current->id, now.result->steps, at,    NULL};
    if (now.adapter)
        record->circumstance = now.adapter->freeing(block, size);
    latest = record;
    if (size >= LARGE_BLOCK)
        latest_large = record;
    mark_freed(record);
}

void mt_sched_release_freed(void)
{
    for (; latest; latest = latest->older)
        if (latest->release)
            latest->release(latest->block);
    latest_large = NULL;
}
