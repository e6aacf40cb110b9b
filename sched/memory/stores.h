/* The recent stores to one atomic location, in modification order. Real memory holds the latest.
 *
 * An access attaches to one store: a load reads it, a store goes right after it, and a
 * read-modify-write does both. Coherence says how far back that may be. */
#ifndef SCHED_MEMORY_STORES_H
#define SCHED_MEMORY_STORES_H

#include "sched/memory/shadow.h"

__extension__ typedef unsigned __int128 wide;

enum {
    KEPT_STORES = 8
};

struct store {
    wide value;
    struct clock released; /* what an acquire of it gets */
    struct epoch written;
    struct sighting *sightings; /* the reads that were first to learn of it */
    uint32_t step;
    uint32_t seq_cst;       /* for a seq_cst store, the number of the next seq_cst fence; else 0 */
    uint16_t sequence_head; /* the thread whose release sequence it is in, or NO_THREAD */
    bool is_update;         /* it read the store before it, so nothing may come between */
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

/* The location, in step with real memory. */
struct location *mt_sched_location(struct granule *granule, const volatile void *address,
                                   unsigned size);

/* The index of the oldest store that the running thread may attach to. */
unsigned mt_sched_oldest_visible(const struct location *location, int order, bool *clipped);

/* The running thread reads the store, and so may never read an older one. */
void mt_sched_sight_store(struct store *store);

/* Makes room right after stores[index]. That store stays valid until the next call. */
struct store *mt_sched_add_store(struct location *location, unsigned index);

/* A plain write: no atomic access can now read what was there before. */
void mt_sched_forget_stores(struct granule *granule, const volatile void *address, size_t size);

wide mt_sched_peek(const volatile void *address, unsigned size);
void mt_sched_poke(volatile void *address, unsigned size, wide value);

#endif
