#include "sched/program/abi/frames.h"

#include "sched/base/fiber.h"
#include "sched/program/support/calls.h"

static const char *top_of_stack(const struct thread *self)
{
    return (const char *)self->fiber->stack + self->fiber->stack_size;
}

void __tsan_func_entry(void *return_address)
{
    struct thread *self = mt_sched_running;

    if (self)
        self->stack_floor = __builtin_dwarf_cfa();
}

/* mt-sched-cc keeps frame pointers. The caller's variables lie below its own. */
void __tsan_func_exit(void)
{
    struct thread *self = mt_sched_running;
    const char *const *own_frame = (const char *const *)__builtin_frame_address(0);
    const char *top = *own_frame;

    /* It may be on a stack of the program's own making, or have been compiled by other means. */
    if (self && !is_first_and_alone(self) && (const void *)own_frame > self->fiber->stack &&
        top > (const char *)own_frame && top < top_of_stack(self))
        mt_sched_end_frames(self, top, AT(NULL, (const char *)__builtin_return_address(0) - 1));
}

void mt_sched_abandon_frames(void)
{
    mt_sched_end_frames(mt_sched_running, top_of_stack(mt_sched_running), NOWHERE);
}
