#include "sched/memory/histories.h"

#include "sched/base/arena.h"
#include "sched/base/hash.h"

enum {
    FIRST_SLOTS = 16
};

struct histories mt_sched_histories;

static struct histories *const table = &mt_sched_histories;

static inline struct access **slot_for(const struct access *access, uint16_t bytes,
                                       const struct access *rest)
{
    uint64_t when = (uint64_t)(access->step + access->epoch.tick) << 16 | bytes;

    for (size_t index = hash_mix(hash_mix(access->at.line, when << 16), (uintptr_t)rest);;
         index++) {
        struct access **slot = &table->slots[index & table->mask], *found = *slot;

        if (!found ||
            (found->next == rest && found->bytes == bytes && accesses_are_alike(found, access)))
            return slot;
    }
}

static void grow_table(void)
{
    struct histories old = *table;
    size_t size = old.slots ? 2 * (old.mask + 1) : FIRST_SLOTS;

    table->slots = (struct access **)arena_zeroed(size * sizeof(struct access *));
    table->mask = size - 1;
    for (size_t i = 0; old.slots && i <= old.mask; i++)
        if (old.slots[i])
            *slot_for(old.slots[i], old.slots[i]->bytes, old.slots[i]->next) = old.slots[i];
}

struct access *mt_sched_shared_history(const struct access *access, uint16_t bytes,
                                       struct access *rest)
{
    if (table->count >= table->mask / 2)
        grow_table();

    struct access **slot = slot_for(access, bytes, rest);
    if (!*slot) {
        *slot = memcpy(arena_allocate(sizeof *access), access, sizeof *access);
        (*slot)->bytes = bytes;
        (*slot)->next = rest;
        table->count++;
    }
    return *slot;
}
