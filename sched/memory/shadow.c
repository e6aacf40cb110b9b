#include "sched/memory/shadow.h"

enum {
    FIRST_SLOTS = 64
};

struct shadow mt_sched_shadow;

static void make_table(size_t slots)
{
    mt_sched_shadow.slots = (struct granule **)arena_zeroed(slots * sizeof(struct granule *));
    mt_sched_shadow.mask = slots - 1;
}

void mt_sched_shadow_reset(void)
{
    make_table(FIRST_SLOTS);
    mt_sched_shadow.count = 0;
}

static void grow_table(void)
{
    struct shadow old = mt_sched_shadow;

    make_table(4 * (old.mask + 1));
    for (size_t i = 0; i <= old.mask; i++)
        if (old.slots[i])
            *shadow_slot(old.slots[i]->number) = old.slots[i];
}

struct granule *mt_sched_shadow_add(uintptr_t number)
{
    struct granule *granule = arena_allocate(sizeof *granule);

    *granule =
        (struct granule){.number = number, .freed = mt_sched_large_free_at(number * GRANULE_SIZE)};
    if (++mt_sched_shadow.count > mt_sched_shadow.mask / 2)
        grow_table();
    *shadow_slot(number) = granule;
    return granule;
}

void *mt_sched_granule_add(struct granule *granule, const volatile void *address,
                           const struct object_type *type)
{
    struct object *object = arena_zeroed(type->size);

    *object = (struct object){granule->objects, address, type};
    granule->objects = object;
    return object;
}
