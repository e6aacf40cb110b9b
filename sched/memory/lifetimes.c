#include "sched/memory/lifetimes.h"

#include "sched/memory/races.h"
#include "sched/memory/stores.h"

enum {
    KEPT_ENDINGS = 32
};

struct frames {
    const char *lowest_shared; /* no other thread has used a live frame below it; or NULL */

    /* The latest ending for each part of the stack: the tops fall, as they get more recent. */
    unsigned count;
    struct ending {
        const char *top;
        uint32_t tick, step;
        uintptr_t code;
    } endings[KEPT_ENDINGS];
};

static struct frames *frames_of(struct thread *thread)
{
    if (!thread->frames)
        thread->frames =
            memset(arena_allocate(sizeof(struct frames)), 0, offsetof(struct frames, endings));
    return thread->frames;
}

static const struct phrase *manner(struct position ending)
{
    return ending.line ? PHRASE(", by the return at {}", ending) : PHRASE(", as it ends");
}

/* ---- An ending, against the uses before it ---- */

struct inspection {
    struct visitor visitor;
    struct thread *owner;
    struct position at;
};

/* The bytes of the atomics whose latest store the owner has read. Nothing can still be writing
 * those, whatever the orders were. */
static uint16_t settled_bytes(const struct thread *owner, const struct granule *granule)
{
    uint16_t bytes = 0;

    for (const struct object *object = granule->objects; object; object = object->sibling) {
        const struct location *location = (const struct location *)object;

        if (object->type == &mt_sched_location_type && location->count &&
            known_to(&owner->clock, location->stores[location->count - 1]))
            bytes |= bytes_in_granule(object->address, location->size);
    }
    return bytes;
}

static void inspect(const struct inspection *inspection, const char *start,
                    const struct access *history, uint16_t settled)
{
    struct thread *owner = inspection->owner;

    for (const struct access *use = history; use; use = use->next) {
        uint16_t bytes = use->bytes & ~(use->kind == (ACCESS_ATOMIC | ACCESS_WRITE) ? settled : 0);

        if (!bytes || use->is_excused || clock_covers(&owner->clock, use->epoch))
            continue;

        const char *address = start + __builtin_ctz(bytes);
        DETAIL("T{} used it in or after step {}, at {}", use->epoch.thread, use->step,
               PAST(use->epoch.thread, use->at, "used", address));
        FAIL(FAILURE_USE_AFTER_RETURN, use->at,
             "Nothing orders T{}'s use of {} before T{} gives up that stack frame{}.",
             use->epoch.thread, LOCATION(address), owner->id, manner(inspection->at));
    }
}

static void inspect_granule(struct visitor *visitor, struct granule *granule)
{
    const struct inspection *inspection = (const struct inspection *)visitor;

    inspect(inspection, granule_start(granule), granule->accesses,
            settled_bytes(inspection->owner, granule));
}

static struct access *inspect_span(struct visitor *visitor, const char *start,
                                   struct access *history)
{
    inspect((const struct inspection *)visitor, start, history, 0);
    return history;
}

void mt_sched_end_frames(struct thread *self, const char *top, struct position at)
{
    struct frames *frames = frames_of(self);
    unsigned count = frames->count;

    while (count && (frames->endings[count - 1].top <= top || count == KEPT_ENDINGS))
        count--;
    frames->endings[count] =
        (struct ending){top, clock_get(&self->clock, self->id), steps_so_far(self), at.line};
    frames->count = count + 1;

    const char *lowest = frames->lowest_shared;
    if (lowest && lowest < top) {
        frames->lowest_shared = top;
        if (!has_passed_a_race(self))
            mt_sched_shadow_visit(
                lowest, (size_t)(top - lowest),
                &(struct inspection){{inspect_granule, inspect_span}, self, at}.visitor);
    }
}

/* ---- A use, against the endings before it ---- */

static const struct ending *ending_of(const struct frames *frames, const char *address)
{
    for (unsigned i = frames->count; i--;)
        if (address < frames->endings[i].top)
            return &frames->endings[i];
    return NULL;
}

void mt_sched_use_frame(struct thread *self, struct thread *owner, const volatile void *address,
                        struct position at)
{
    const char *byte = (const char *)address;
    struct frames *frames = frames_of(owner);
    const struct ending *ending = ending_of(frames, byte);

    /* If another frame is there by now, its address can have come only by way of the ending. */
    bool is_dead = owner->finished || byte < (const char *)owner->stack_floor;
    if (!is_dead && (!ending || !settings_of(self)->races || has_passed_a_race(self) ||
                     clock_covers(&self->clock, (struct epoch){owner->id, ending->tick}))) {
        if (!frames->lowest_shared || byte < frames->lowest_shared)
            frames->lowest_shared = byte;
        return;
    }

    at = callers_position(self, at);
    if (owner->finished)
        FAIL(FAILURE_USE_AFTER_RETURN, at, "T{} uses {} at {}, but that stack ended with T{}.",
             self->id, LOCATION(address), at, owner->id);
    FAIL(FAILURE_USE_AFTER_RETURN, at, "T{} uses {} at {}, but T{} gave up that stack frame{}.",
         self->id, LOCATION(address), at, owner->id,
         ending ? PHRASE(" after step {}{}", ending->step, manner(AT(NULL, ending->code))) : NULL);
}
