/* Numbers keys from 1, in the order that they are first met. A key may be made of addresses, but
 * its number depends on none, so a strategy may choose by it. All zero, a catalogue is empty. */
#ifndef SCHED_STRATEGY_CATALOGUE_H
#define SCHED_STRATEGY_CATALOGUE_H

#include "sched/base/hash.h"

enum {
    CATALOGUE_BUCKETS = 1 << 14,
    CATALOGUE_SIZE = 1 << 17 /* numbers are below this */
};

struct catalogue {
    uint32_t count;
    uint32_t buckets[CATALOGUE_BUCKETS];
    struct {
        uint64_t key;
        uint32_t next;
    } entries[CATALOGUE_SIZE];
};

static inline uint32_t catalogue_bucket(uint64_t key)
{
    return hash_mix(key, 0) % CATALOGUE_BUCKETS;
}

/* Returns 0 if the key is not there. */
static inline uint32_t catalogue_find(const struct catalogue *self, uint64_t key)
{
    uint32_t number = self->buckets[catalogue_bucket(key)];

    while (number && self->entries[number].key != key)
        number = self->entries[number].next;
    return number;
}

/* Of a key that is not there yet. Returns 0 if there is no room. */
static inline uint32_t catalogue_add(struct catalogue *self, uint64_t key)
{
    uint32_t *bucket = &self->buckets[catalogue_bucket(key)];

    if (self->count == CATALOGUE_SIZE - 1)
        return 0;
    self->count++;
    self->entries[self->count].key = key;
    self->entries[self->count].next = *bucket;
    return *bucket = self->count;
}

static inline void catalogue_clear(struct catalogue *self)
{
    for (; self->count; self->count--)
        self->buckets[catalogue_bucket(self->entries[self->count].key)] = 0;
}

#endif
