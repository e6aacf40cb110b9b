#include "sched/memory/stores.h"

#include "sched/core/hash.h"
#include "sched/memory/fences.h"

struct sighting {
    struct sighting *next;
    struct epoch epoch;
};

static const struct object_type location_type = {sizeof(struct location)};

UNCHECKED wide mt_sched_peek(const volatile void *address, unsigned size)
{
    switch (size) {
    case 1:
        return *(const volatile uint8_t *)address;
    case 2:
        return *(const volatile uint16_t *)address;
    case 4:
        return *(const volatile uint32_t *)address;
    case 8:
        return *(const volatile uint64_t *)address;
    default:
        return *(const volatile wide *)address;
    }
}

void mt_sched_poke(volatile void *address, unsigned size, wide value)
{
    switch (size) {
    case 1:
        *(volatile uint8_t *)address = (uint8_t)value;
        break;
    case 2:
        *(volatile uint16_t *)address = (uint16_t)value;
        break;
    case 4:
        *(volatile uint32_t *)address = (uint32_t)value;
        break;
    case 8:
        *(volatile uint64_t *)address = (uint64_t)value;
        break;
    default:
        *(volatile wide *)address = value;
    }
}

static struct store *spare_store(struct location *location)
{
    struct store **spare = &location->stores[location->count];

    if (!*spare) {
        *spare = arena_allocate(sizeof **spare);
        (*spare)->released = (struct clock){0};
    }
    return *spare;
}

struct store *mt_sched_add_store(struct location *location, unsigned index)
{
    struct store **stores = location->stores;
    struct store *store = spare_store(location);

    for (unsigned i = location->count; i > index + 1; i--)
        stores[i] = stores[i - 1];
    stores[index + 1] = store;
    if (location->count < KEPT_STORES) {
        location->count++;
    } else {
        struct store *oldest = stores[0];

        memmove((void *)stores, (void *)(stores + 1), KEPT_STORES * sizeof(struct store *));
        stores[KEPT_STORES] = oldest;
        location->clipped = true;
    }
    return store;
}

/* Starts again from a store that everyone has seen. */
static void restart(struct location *location, wide value)
{
    location->count = 0;

    struct store *store = spare_store(location);
    clock_clear(&store->released);
    *store =
        (struct store){.value = value, .released = store->released, .sequence_head = NO_THREAD};
    location->count = 1;
    location->clipped = false;
    location->version++;
}

static struct location *overlapping(struct object *object, const volatile void *address,
                                    size_t size)
{
    struct location *location = (struct location *)object;
    uintptr_t start = (uintptr_t)address, other = (uintptr_t)object->address;

    if (object->type != &location_type || start >= other + location->size || other >= start + size)
        return NULL;
    return location;
}

void mt_sched_forget_stores(struct granule *granule, const volatile void *address, size_t size)
{
    for (struct object *object = granule->objects; object; object = object->sibling) {
        struct location *location = overlapping(object, address, size);

        if (location) {
            location->count = 0;
            location->version++;
        }
    }
}

/* C11 has no model for atomics that overlap in part. Where they do, every access reads the latest
 * value, and an acquire gets every release to the granule. */
static void check_for_mixed_sizes(struct granule *granule, const struct location *self,
                                  unsigned size)
{
    for (struct object *object = granule->objects; object; object = object->sibling) {
        const struct location *other = overlapping(object, self->object.address, size);

        if (other && other->count) {
            granule->mixed = granule->mixed ?: arena_zeroed(sizeof *granule->mixed);
            clock_join(granule->mixed, &other->stores[other->count - 1]->released);
        }
    }
}

struct location *mt_sched_location(struct granule *granule, const volatile void *address,
                                   unsigned size)
{
    struct location *location = granule_find(granule, address, &location_type);
    wide value = mt_sched_peek(address, size);

    if (!location) {
        location = mt_sched_granule_add(granule, address, &location_type);
        location->key = hash_mix(now.result->steps, 1) | 1;
    }
    if (location->size != size) {
        check_for_mixed_sizes(granule, location, size);
        location->size = (uint8_t)size;
    }
    if (!location->count || location->stores[location->count - 1]->value != value) {
        restart(location, value);
    } else if (granule->mixed) {
        restart(location, value);
        location->version--;
    }
    if (granule->mixed)
        clock_copy(&location->stores[0]->released, granule->mixed);
    return location;
}

static bool known_to(const struct clock *clock, const struct store *store)
{
    if (clock_covers(clock, store->written))
        return true;
    for (const struct sighting *sighting = store->sightings; sighting; sighting = sighting->next)
        if (clock_covers(clock, sighting->epoch))
            return true;
    return false;
}

unsigned mt_sched_oldest_visible(const struct location *location, int order, bool *clipped)
{
    const struct clock *clock = &now.current->clock;
    bool seq_cst = order == __ATOMIC_SEQ_CST;
    uint32_t fence = seq_cst ? mt_sched_fence_count : clock->fence;

    for (unsigned index = location->count; index--;) {
        const struct store *store = location->stores[index];

        if (known_to(clock, store) || (store->seq_cst && (seq_cst || store->seq_cst <= fence)) ||
            (fence && known_to(mt_sched_fence_view(fence), store)))
            return index;
    }
    *clipped = location->clipped;
    return 0;
}

void mt_sched_sight_store(struct store *store)
{
    const struct thread *self = now.current;

    if (known_to(&self->clock, store))
        return;

    struct sighting *sighting = arena_allocate(sizeof *sighting);
    *sighting = (struct sighting){store->sightings, {self->id, clock_get(&self->clock, self->id)}};
    store->sightings = sighting;
}
