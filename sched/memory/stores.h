/* The recent stores to one atomic location, in modification order. Real memory holds the latest.
 *
 * An access attaches to one store: a load reads it, a store goes right after it, and a
 * read-modify-write does both. Coherence says how far back that may be. */
#ifndef SCHED_MEMORY_STORES_H
#define SCHED_MEMORY_STORES_H

#include "sched/memory/shadow.h"
#include "sched/memory/wide.h"

enum {
    KEPT_STORES = 8
};

struct sighting {
    struct sighting *next;
    struct epoch epoch;
};

struct store {
    wide value;
    struct clock released; /* what an acquire of it gets */
    struct clock own;      /* its writer's part of that; the rest is from release sequences */
    struct epoch written;
    struct sighting *sightings; /* the reads that were first to learn of it */
    uint64_t sequence_heads;    /* the threads whose release sequences it is in, modulo 64 */
    uint32_t step;
    uint32_t seq_cst; /* 0 unless it is; under rules 1, the number of the next seq_cst fence */
    bool releases;
    bool shown;     /* the trace has had its value */
    bool is_update; /* it read the store before it, so nothing may come between */
};

struct location {
    struct object object;
    uint8_t size;
    uint8_t count;                 /* 0: its contents are unknown, or were written plainly */
    bool clipped;                  /* older stores are forgotten */
    bool clipped_gap;              /* and a store could have landed after one of them */
    uint32_t version;              /* counts changes of the latest value */
    uint32_t life;                 /* counts the times that all its stores were dropped */
    struct clock *seen_by_seq_cst; /* scratch space for seq_cst_order.c */
    uint64_t key;                  /* its weight in the hash of the state */
    struct store *stores[KEPT_STORES + 1]; /* oldest first; those past count are spares */
};

extern const struct object_type mt_sched_location_type;

struct location *mt_sched_update_location(struct thread *self, struct granule *granule,
                                          const volatile void *address, unsigned size);

/* The location, in step with real memory. */
static inline struct location *location_at(struct thread *self, struct granule *granule,
                                           const volatile void *address, unsigned size)
{
    struct location *location = granule_find(granule, address, &mt_sched_location_type);

    if (location && location->size == size && location->count && !granule->mixed_bytes &&
        location->stores[location->count - 1]->value == mt_sched_peek(address, size))
        return location;
    return mt_sched_update_location(self, granule, address, size);
}

static inline bool is_mixed(const struct granule *granule, const volatile void *address)
{
    return granule->mixed_bytes && granule->mixed_bytes & bytes_in_granule(address, 1);
}

/* A plain write: no atomic access can now read what was there before. */
void mt_sched_forget_stores(struct granule *granule, const volatile void *address, size_t size);

/* ---- Coherence ---- */

static inline bool known_to(const struct clock *clock, const struct store *store)
{
    if (clock_covers(clock, store->written))
        return true;
    for (const struct sighting *sighting = store->sightings; sighting; sighting = sighting->next)
        if (clock_covers(clock, sighting->epoch))
            return true;
    return false;
}

/* How far back an access may attach. */
struct reach {
    unsigned oldest; /* an index */
    bool clipped;    /* but for what has been forgotten, it might be further */
};

/* The running thread reads the store, and so may never read an older one. */
void mt_sched_sight_store(struct thread *self, struct store *store);

/* ---- Adding ---- */

static inline struct store *spare_store(struct location *location)
{
    struct store **spare = &location->stores[location->count];

    if (!*spare) {
        *spare = arena_allocate(sizeof **spare);
        (*spare)->released = (*spare)->own = (struct clock){0};
    }
    return *spare;
}

void mt_sched_forget_oldest_store(struct location *location);

/* Makes room right after stores[index], if need be in the slot past KEPT_STORES. */
static inline struct store *add_store(struct location *location, unsigned index)
{
    struct store *store = spare_store(location);

    for (unsigned i = location->count++; i > index + 1; i--) {
        location->stores[i] = location->stores[i - 1];
        location->stores[i - 1] = store;
    }
    return store;
}

#endif
