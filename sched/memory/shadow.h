/* What the scheduler knows about the program's memory, found by address. Nothing may depend on
 * the order of this table, or choices would depend on addresses. */
#ifndef SCHED_MEMORY_SHADOW_H
#define SCHED_MEMORY_SHADOW_H

#include "sched/base/sanitizers.h"
#include "sched/core/threads.h"
#include "sched/memory/frees.h"

enum {
    GRANULE_SIZE = 16 /* the widest atomic, and malloc's alignment */
};

struct object_type {
    size_t size;
};

/* The first member of whatever a module keeps for an address. */
struct object {
    struct object *sibling;
    const volatile void *address;
    const struct object_type *type;
};

struct granule {
    uintptr_t number;
    struct object *objects;
    struct access *accesses;
    uint16_t plain_bytes; /* that were ever accessed plainly */
    uint16_t mixed_bytes; /* where atomics of different extents have overlapped */
    const struct free_record *freed;
    struct clock *mixed; /* all that was released to the mixed bytes */
};

extern struct shadow {
    struct granule **slots;
    size_t mask, count;
} mt_sched_shadow;

void mt_sched_shadow_reset(void);

static inline uint16_t bytes_in_granule(const volatile void *address, size_t size)
{
    return (uint16_t)(((1U << size) - 1) << (uintptr_t)address % GRANULE_SIZE);
}

static inline struct granule **shadow_slot(uintptr_t number)
{
    size_t index = (size_t)(number * 0x9e3779b97f4a7c15U >> 32);

    for (;; index++) {
        struct granule **slot = &mt_sched_shadow.slots[index & mt_sched_shadow.mask];

        if (!*slot || (*slot)->number == number)
            return slot;
    }
}

struct granule *mt_sched_shadow_add(uintptr_t number);

static inline struct granule *shadow_granule(const volatile void *address)
{
    uintptr_t number = (uintptr_t)address / GRANULE_SIZE;

    return *shadow_slot(number) ?: mt_sched_shadow_add(number);
}

static inline void *granule_find(const struct granule *granule, const volatile void *address,
                                 const struct object_type *type)
{
    struct object *object = granule ? granule->objects : NULL;

    while (object && (object->address != address || object->type != type))
        object = object->sibling;
    return object;
}

/* A new, zeroed object. */
void *mt_sched_granule_add(struct granule *granule, const volatile void *address,
                           const struct object_type *type);

/* The object of this type at this address, or NULL. */
static inline void *shadow_find(const volatile void *address, const struct object_type *type)
{
    return granule_find(*shadow_slot((uintptr_t)address / GRANULE_SIZE), address, type);
}

/* The granule for an access that the running thread makes, which must not be to freed memory. */
static inline struct granule *shadow_live_granule(struct thread *self, const volatile void *address,
                                                  size_t size, struct position at)
{
    struct granule *granule = shadow_granule(address);

    if (granule->freed)
        mt_sched_check_not_freed(self, address, at);

    if (front_end_of(self)->check_bounds)
        front_end_of(self)->check_bounds(self, address, size, at);
    return granule;
}

/* The object of this type at this address, made if need be. */
static inline void *shadow_object(const volatile void *address, const struct object_type *type)
{
    struct granule *granule = shadow_granule(address);

    if (granule->freed)
        mt_sched_is_freed(address); /* drops the objects of an earlier life */
    return granule_find(granule, address, type) ?: mt_sched_granule_add(granule, address, type);
}

#endif
