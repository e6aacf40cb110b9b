#include "sched/memory/stores.h"

const struct object_type mt_sched_location_type = {sizeof(struct location)};

/* Starts again from a store that everyone has seen. */
static void restart(struct location *location, wide value)
{
    location->count = 0;

    struct store *store = spare_store(location);
    clock_clear(&store->released);
    *store = (struct store){.value = value, .released = store->released, .own = store->own};
    location->life++;
    location->count = 1;
    location->clipped = location->clipped_gap = false;
    location->version++;
}

static struct location *overlapping(struct object *object, const volatile void *address,
                                    size_t size)
{
    struct location *location = (struct location *)object;
    uintptr_t start = (uintptr_t)address, other = (uintptr_t)object->address;

    if (object->type != &mt_sched_location_type || start >= other + location->size ||
        other >= start + size)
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
 * value, and an acquire gets every release to those bytes. */
static void check_for_mixed_sizes(struct granule *granule, const struct location *self,
                                  unsigned size)
{
    for (struct object *object = granule->objects; object; object = object->sibling) {
        const struct location *other = overlapping(object, self->object.address, size);

        if (other && other->count) {
            granule->mixed = granule->mixed ?: arena_zeroed(sizeof *granule->mixed);
            granule->mixed_bytes |= bytes_in_granule(self->object.address, size) |
                                    bytes_in_granule(other->object.address, other->size);
            clock_join(granule->mixed, &other->stores[other->count - 1]->released);
        }
    }
}

struct location *mt_sched_update_location(struct thread *self, struct granule *granule,
                                          const volatile void *address, unsigned size)
{
    struct location *location = granule_find(granule, address, &mt_sched_location_type);
    wide value = mt_sched_peek(address, size);

    if (!location) {
        location = mt_sched_granule_add(granule, address, &mt_sched_location_type);
        location->key = weight_of(address);
    }
    if (location->size != size) {
        check_for_mixed_sizes(granule, location, size);
        location->size = (uint8_t)size;
    }
    if (!location->count || location->stores[location->count - 1]->value != value) {
        restart(location, value);
    } else if (is_mixed(granule, address)) {
        restart(location, value);
        location->version--;
    }
    if (is_mixed(granule, address))
        clock_copy(&location->stores[0]->released, granule->mixed);
    return location;
}

void mt_sched_sight_store(struct thread *self, struct store *store)
{
    if (known_to(&self->clock, store))
        return;

    struct sighting *sighting = arena_allocate(sizeof *sighting);
    *sighting = (struct sighting){store->sightings, {self->id, clock_get(&self->clock, self->id)}};
    store->sightings = sighting;
}

void mt_sched_forget_oldest_store(struct location *location)
{
    struct store **stores = location->stores, *oldest = stores[0];

    memmove((void *)stores, (void *)(stores + 1), KEPT_STORES * sizeof(struct store *));
    stores[KEPT_STORES] = oldest;
    location->count--;
    location->clipped = true;
    location->clipped_gap |= !stores[0]->is_update;
}
