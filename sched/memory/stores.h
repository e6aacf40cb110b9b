/* The recent stores to one atomic location, in modification order. Real memory holds the latest.
 *
 * An access attaches to one store: a load reads it, a store goes right after it, and a
 * read-modify-write does both. Coherence says how far back that may be. */
#ifndef SCHED_MEMORY_STORES_H
#define SCHED_MEMORY_STORES_H

#include "sched/memory/fences.h"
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
    struct epoch written;
    struct sighting *sightings; /* the reads that were first to learn of it */
    uint64_t sequence_heads;    /* the threads whose release sequences it is in, modulo 64 */
    uint32_t step;
    uint32_t seq_cst; /* for a seq_cst store, the number of the next seq_cst fence; else 0 */
    bool shown;       /* the trace has had its value */
    bool is_update;   /* it read the store before it, so nothing may come between */
};

struct location {
    struct object object;
    uint8_t size;
    uint8_t count; /* 0: its contents are unknown, or were written plainly */
    bool clipped;
    uint32_t version;                      /* counts changes of the latest value */
    uint64_t key;                          /* its weight in the hash of the state */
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

/* Whether an access by the running thread may attach to no store older than this one. */
static inline bool hides_older_stores(struct thread *self, const struct store *store, int order)
{
    const struct clock *clock = &self->clock;
    bool seq_cst = order == __ATOMIC_SEQ_CST;
    uint32_t fence = seq_cst ? mt_sched_fence_count : clock->fence;

    return known_to(clock, store) || (store->seq_cst && (seq_cst || store->seq_cst <= fence)) ||
           (fence && known_to(mt_sched_fence_view(fence), store));
}

/* The running thread reads the store, and so may never read an older one. */
void mt_sched_sight_store(struct thread *self, struct store *store);

/* ---- Adding ---- */

static inline struct store *spare_store(struct location *location)
{
    struct store **spare = &location->stores[location->count];

    if (!*spare) {
        *spare = arena_allocate(sizeof **spare);
        (*spare)->released = (struct clock){0};
    }
    return *spare;
}

void mt_sched_forget_oldest_store(struct location *location);

/* Makes room right after stores[index]. That store stays valid until the next call. */
static inline struct store *add_store(struct location *location, unsigned index)
{
    struct store *store = spare_store(location);

    for (unsigned i = location->count++; i > index + 1; i--) {
        location->stores[i] = location->stores[i - 1];
        location->stores[i - 1] = store;
    }
    if (location->count > KEPT_STORES)
        mt_sched_forget_oldest_store(location);
    return store;
}

#endif
