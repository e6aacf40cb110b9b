/* Calls and returns, as the compiler's instrumentation reports them, and whose stack is where. */
#ifndef SCHED_PROGRAM_ABI_FRAMES_H
#define SCHED_PROGRAM_ABI_FRAMES_H

#include "sched/base/fiber.h"
#include "sched/base/space.h"
#include "sched/memory/lifetimes.h"

static inline bool is_on_stack(const struct thread *self, const volatile void *address)
{
    return (uintptr_t)address - (uintptr_t)self->fiber->stack < self->fiber->stack_size;
}

/* Fails if the address is in a frame of another thread's that has ended. */
static inline void check_frame(const struct thread *self, const volatile void *address,
                               struct position at)
{
    if (!is_in_zone(address, ZONE_STACKS))
        return;

    const struct view *view = &self->execution->view;
    size_t slot = ((uintptr_t)address - (uintptr_t)zone_start(ZONE_STACKS)) /
                  (mt_sched_zone_size / MAX_THREADS);
    if (slot != self->id && slot < view->thread_count)
        mt_sched_use_frame(view->threads[self->id], view->threads[slot], address, at);
}

/* Whether any function has: code that an older mt-sched-cc compiled does not. */
extern bool mt_sched_entries_are_announced;

void __tsan_func_entry(void *return_address);

/* The running thread leaves all of its frames without returning from them. */
void mt_sched_abandon_frames(void);

#endif
