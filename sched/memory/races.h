/* The race detector: two accesses race if they overlap, one writes, one is not atomic, and neither
 * happens before the other. */
#ifndef SCHED_MEMORY_RACES_H
#define SCHED_MEMORY_RACES_H

#include "sched/memory/passes.h"
#include "sched/memory/shadow.h"

/* An access that the running thread makes now. */
static inline struct access access_by(const struct thread *self, uint16_t bytes, unsigned kind,
                                      int order, struct position at)
{
    return (struct access){.epoch = {self->id, clock_get(&self->clock, self->id)},
                           .step = steps_so_far(self),
                           .bytes = bytes,
                           .kind = (uint8_t)kind,
                           .is_excused = is_excused(self, at),
                           .order = (uint8_t)order,
                           .at = at};
}

/* Checks the access against the history of the granule that starts there, and records nothing. */
void mt_sched_check_against(struct thread *self, const char *start, const struct access *history,
                            const struct access *access);

/* Checks and records an access by the running thread that lies within one granule. */
void mt_sched_check_race(struct thread *self, struct granule *granule, const volatile void *address,
                         size_t size, unsigned kind, int order, struct position at);

/* The same for an atomic access. Where all are atomic there is nothing to check, only the thread's
 * own record to bring up to date. */
static inline void check_atomic_race(struct thread *self, struct granule *granule,
                                     const volatile void *address, size_t size, bool writes,
                                     int order, struct position at)
{
    uint16_t bytes = bytes_in_granule(address, size);
    uint8_t kind = ACCESS_ATOMIC | (writes ? ACCESS_WRITE : ACCESS_READ);
    struct access *own = granule->accesses;

    if (granule->plain_bytes & bytes) {
        mt_sched_check_race(self, granule, address, size, kind, order, at);
        return;
    }
    while (own && (own->epoch.thread != self->id || own->bytes != bytes || own->kind != kind))
        own = own->next;
    if (!own) {
        own = arena_allocate(sizeof *own);
        *own = (struct access){
            .next = granule->accesses, .epoch.thread = self->id, .bytes = bytes, .kind = kind};
        granule->accesses = own;
    }
    own->epoch.tick = clock_get(&self->clock, self->id);
    own->step = steps_so_far(self);
    own->order = (uint8_t)order;
    own->is_excused = is_excused(self, at);
    own->at = at;
}

/* For an atomic access that has yet to acquire. It is a near race if only that will order it after
 * a plain one: the same access a little earlier, as in a lap of a spin, would race. */
void mt_sched_note_near_race(struct thread *self, const struct granule *granule,
                             const volatile void *address, size_t size, bool writes);

static inline bool is_plain_step(const struct thread *self, struct position at)
{
    return (!settings_of(self)->races || is_switch_point(self, at)) &&
           self->execution->joined_count + 1 < self->execution->started_count;
}

/* Returns false, having done nothing, if a plain access there is no step. */
static inline bool take_plain_step(struct thread *self, enum step_kind kind,
                                   const volatile void *address, size_t size, struct position at)
{
    if (!is_plain_step(self, at))
        return false;
    mt_sched_step(self, &(struct event){.kind = (uint8_t)kind,
                                        .size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX,
                                        .address = address,
                                        .at = at});
    return true;
}

/* The thread has allocated a block, which is a write to all of it. */
void mt_sched_allocate_block(struct thread *self, const void *block, size_t size,
                             struct position at);

/* The running thread is about to read or write any range plainly. That may be a step. */
void mt_sched_plain_access(struct thread *self, const volatile void *address, size_t size,
                           bool write, struct position at);

#endif
