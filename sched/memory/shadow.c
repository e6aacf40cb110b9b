#include "sched/memory/shadow.h"

#include "sched/memory/histories.h"

enum {
    FIRST_SLOTS = 64,
    SHORT_RANGE = 16 /* granules */
};

struct shadow mt_sched_shadow;

static void make_table(size_t slots)
{
    mt_sched_shadow.slots = (struct granule **)arena_zeroed(slots * sizeof(struct granule *));
    mt_sched_shadow.mask = slots - 1;
}

void mt_sched_shadow_reset(void)
{
    mt_sched_shadow = (struct shadow){0};
    make_table(FIRST_SLOTS);
    mt_sched_spans_reset();
    histories_reset();
}

static void grow_table(void)
{
    struct granule **old = mt_sched_shadow.slots;
    size_t size = mt_sched_shadow.mask + 1;

    make_table(4 * size);
    for (size_t i = 0; i < size; i++)
        if (old[i])
            *shadow_slot(old[i]->number) = old[i];
}

static void inherit(struct granule *granule, struct access *history)
{
    if (is_a_free(history)) {
        granule->freed = (struct free_record *)history;
        return;
    }
    for (struct access **link = &granule->accesses; history; history = history->next) {
        *link = memcpy(arena_allocate(sizeof *history), history, sizeof *history);
        link = &(*link)->next;
        granule->plain_bytes |= history->bytes;
    }
}

struct granule *mt_sched_shadow_add(uintptr_t number)
{
    struct granule *granule = arena_allocate(sizeof *granule);

    *granule = (struct granule){.number = number, .unentered = mt_sched_shadow.unentered};
    mt_sched_shadow.unentered = granule;
    inherit(granule, mt_sched_span_history(number));
    if (++mt_sched_shadow.count > mt_sched_shadow.mask / 2)
        grow_table();
    *shadow_slot(number) = granule;
    return granule;
}

static void visit_one(uintptr_t number, struct visitor *visitor)
{
    const char *start = (const char *)(number * GRANULE_SIZE);

    if (shadow_is_small() || shadow_known_granule(start)) {
        visitor->granule(visitor, shadow_granule(start));
    } else {
        struct access **cell = mt_sched_span_cell(number);

        *cell = visitor->span(visitor, start, *cell);
    }
}

/* Most executions meet only short ranges, and never pay for the tree. */
void mt_sched_shadow_visit(const volatile void *address, size_t size, struct visitor *visitor)
{
    uintptr_t first = (uintptr_t)address / GRANULE_SIZE;
    uintptr_t end = ((uintptr_t)address + size + GRANULE_SIZE - 1) / GRANULE_SIZE;

    if (end <= first + SHORT_RANGE) {
        for (uintptr_t number = first; number < end; number++)
            visit_one(number, visitor);
        return;
    }
    for (struct granule *each = mt_sched_shadow.unentered; each; each = each->unentered)
        mt_sched_spans_enter(each->number, each);
    mt_sched_shadow.unentered = NULL;
    mt_sched_spans_visit(first, end, visitor);
}

/* ---- Freed memory ---- */

struct free_record *mt_sched_free_record_at(const volatile void *address)
{
    struct granule *granule = shadow_known_granule(address);

    if (!granule) {
        struct access *history = mt_sched_span_history((uintptr_t)address / GRANULE_SIZE);

        if (!is_a_free(history))
            return NULL;
        if (!is_given_out_again(address))
            return (struct free_record *)history;
        granule = shadow_granule(address);
    }
    if (granule->freed && is_given_out_again(address))
        granule_forget(granule);
    return granule->freed;
}

const struct phrase *mt_sched_how_freed(const volatile void *address)
{
    const struct free_record *record = shadow_granule(address)->freed;
    const struct access *access = &record->access;
    const struct phrase *place = access->at.line ? PHRASE(" at {}", access->at) : NULL;

    return PHRASE("T{} freed it after step {}{}{}{}", access->epoch.thread, access->step, place,
                  record->circumstance ? ", " : "", record->circumstance ?: "");
}

void mt_sched_check_not_freed(struct thread *self, const volatile void *address, struct position at)
{
    if (!mt_sched_is_freed(address))
        return;
    TRACE_ROW(self, ROW_STEP, at, "touches {}, which is freed", LOCATION(address));
    FAIL(FAILURE_USE_AFTER_FREE, at, "T{} uses {} at {}, but {}.", self->id, LOCATION(address),
         callers_position(self, at), mt_sched_how_freed(address));
}

/* ---- Objects ---- */

void *mt_sched_granule_add(struct granule *granule, const volatile void *address,
                           const struct object_type *type)
{
    struct object *object = arena_zeroed(type->size);

    *object = (struct object){granule->objects, address, type};
    granule->objects = object;
    return object;
}
