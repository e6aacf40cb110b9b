/* What the scheduler knows about the program's memory, found by address. A granule that holds an
 * object, or is often used, has a record of its own in a hash table. The bulk of memory has only
 * shared histories, in the tree of spans. Nothing may depend on the order of either, or choices
 * would depend on addresses. */
#ifndef SCHED_MEMORY_SHADOW_H
#define SCHED_MEMORY_SHADOW_H

#include "sched/base/sanitizers.h"
#include "sched/core/threads.h"
#include "sched/memory/spans.h"

enum {
    RECENT_BITS = 7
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

/* It is the whole history of each granule of a freed block. */
struct free_record {
    struct access access;
    const char *circumstance; /* or NULL */
};

struct granule {
    uintptr_t number;
    struct object *objects;
    struct access *accesses;
    uint16_t plain_bytes; /* that were ever accessed plainly */
    uint16_t mixed_bytes; /* where atomics of different extents have overlapped */
    struct free_record *freed;
    struct clock *mixed;       /* all that was released to the mixed bytes */
    struct granule *unentered; /* the next that the tree of spans has yet to hear of */
};

extern struct shadow {
    struct granule **slots;
    size_t mask, count;
    struct granule *unentered;
    struct object *recent[1 << RECENT_BITS]; /* that shadow_find has found, by address */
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

/* NULL unless it has a record of its own. */
static inline struct granule *shadow_known_granule(const volatile void *address)
{
    return *shadow_slot((uintptr_t)address / GRANULE_SIZE);
}

struct granule *mt_sched_shadow_add(uintptr_t number);

static inline struct granule *shadow_granule(const volatile void *address)
{
    return shadow_known_granule(address) ?: mt_sched_shadow_add((uintptr_t)address / GRANULE_SIZE);
}

/* A record of its own is quicker than a shared history, so the first few granules all get one. */
static inline bool shadow_is_small(void)
{
    return mt_sched_shadow.count < 1024;
}

/* Visits each granule that the range touches. */
void mt_sched_shadow_visit(const volatile void *address, size_t size, struct visitor *visitor);

static inline const char *granule_start(const struct granule *granule)
{
    return (const char *)(granule->number * GRANULE_SIZE);
}

static inline struct object **recent_object(const volatile void *address)
{
    return &mt_sched_shadow
                .recent[(uint32_t)(uintptr_t)address * 0x9e3779b1U >> (32 - RECENT_BITS)];
}

/* Its memory begins a new life. Objects are dropped in no other way. */
static inline void granule_forget(struct granule *granule)
{
    for (const struct object *object = granule->objects; object; object = object->sibling)
        *recent_object(object->address) = NULL;
    *granule = (struct granule){.number = granule->number, .unentered = granule->unentered};
}

/* ---- Freed memory ---- */

static inline bool is_a_free(const struct access *history)
{
    return history && history->kind == ACCESS_FREE;
}

/* Of memory that was freed: whether AddressSanitizer has given it out again. */
static inline bool is_given_out_again(const volatile void *address)
{
    return __asan_address_is_poisoned && !__asan_address_is_poisoned(address);
}

/* How it was freed, or NULL. If it is given out again, this forgets its earlier life. */
struct free_record *mt_sched_free_record_at(const volatile void *address);

static inline bool mt_sched_is_freed(const volatile void *address)
{
    return mt_sched_free_record_at(address);
}

const struct phrase *mt_sched_how_freed(const volatile void *address);

void mt_sched_check_not_freed(struct thread *self, const volatile void *address,
                              struct position at);

/* ---- Objects ---- */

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
    struct object **recent = recent_object(address);

    if (!*recent || (*recent)->address != address || (*recent)->type != type)
        *recent = granule_find(shadow_known_granule(address), address, type);
    return *recent;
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
