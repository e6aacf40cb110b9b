#include "sched/memory/frees.h"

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

static const struct phrase *how_freed(const volatile void *address)
{
    const struct free_record *record = shadow_granule(address)->freed;
    const struct phrase *place = record->at.line ? PHRASE(" at {}", record->at) : NULL;

    return PHRASE("T{} freed it after step {}{}{}{}", record->thread, record->step, place,
                  record->circumstance ? ", " : "", record->circumstance ?: "");
}

void mt_sched_check_not_freed(struct thread *self, const volatile void *address, struct position at)
{
    if (!mt_sched_is_freed(address))
        return;
    TRACE_ROW(self, ROW_STEP, at, "touches {}, which is freed", LOCATION(address));
    FAIL(FAILURE_USE_AFTER_FREE, at, "T{} uses {} at {}, but {}.", self->id, LOCATION(address),
         callers_position(self, at), how_freed(address));
}

static void mark_freed(struct thread *self, const struct free_record *record)
{
    for (size_t offset = 0; !offset || offset < record->size; offset += GRANULE_SIZE) {
        const char *address = record->block + offset;
        struct granule *granule = record->size < LARGE_BLOCK
                                      ? shadow_granule(address)
                                      : *shadow_slot((uintptr_t)address / GRANULE_SIZE);

        if (!granule)
            continue;
        if (granule->accesses)
            mt_sched_check_race(self, granule, address, GRANULE_SIZE, ACCESS_FREE, 0, record->at);
        granule->freed = record;
    }
}

void mt_sched_free_block(struct thread *self, void *block, size_t size, void (*release)(void *),
                         struct position at)
{
    struct free_record *record = arena_allocate(sizeof *record);
    bool is_step = take_plain_step(self, STEP_FREE, block, size, at);

    TRACE_ROW(self, is_step ? ROW_STEP : ROW_NOTE, at, "frees {}", OBJECT(block));
    if (mt_sched_is_freed(block))
        FAIL(FAILURE_DOUBLE_FREE, at, "T{} frees {}, but {}.", self->id, OBJECT(block),
             how_freed(block));

    *record = (struct free_record){latest,   latest_large,       block, size, release,
                                   self->id, steps_so_far(self), at,    NULL};
    if (self->execution->adapter)
        record->circumstance = self->execution->adapter->freeing(block, size);
    latest = record;
    if (size >= LARGE_BLOCK)
        latest_large = record;
    mark_freed(self, record);
}

void mt_sched_release_freed(void)
{
    for (; latest; latest = latest->older)
        if (latest->release)
            latest->release(latest->block);
    latest_large = NULL;
}
