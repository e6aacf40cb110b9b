#include "sched/program/abi/frames.h"

#include "sched/base/fiber.h"
#include "sched/program/abi/suppressed.h"
#include "sched/program/abi/twins.h"
#include "sched/program/support/calls.h"

static const char *top_of_stack(const struct thread *self)
{
    return (const char *)self->fiber->stack + self->fiber->stack_size;
}

/* mt-sched-cc keeps frame pointers. A function's variables lie below its own. */
#define CALLERS_FRAME (*(const char *const *)__builtin_frame_address(0))

bool mt_sched_entries_are_announced;

/* The thread is in that frame, so any below it have ended, if only by a long jump. */
static void leave_suppressed_call(struct thread *self, const void *frame)
{
    if (self->suppressed_call && frame >= self->suppressed_call) {
        self->suppressed_call = NULL;
        self->excuses--;
    }
}

void __tsan_func_entry(void *return_address)
{
    struct thread *self = mt_sched_running;

    mt_sched_entries_are_announced = true;
    if (!self)
        return;
    self->stack_floor = __builtin_dwarf_cfa();
    if (self->stack_floor < self->stack_limit && self->stack_floor >= self->fiber->stack)
        FAIL(FAILURE_STACK_OVERFLOW, NOWHERE, "T{} overflows the stack that it was given, at {}.",
             self->id, position_of_call(__builtin_return_address(0)));
    if (!mt_sched_suppressed_callers.count)
        return;
    leave_suppressed_call(self, CALLERS_FRAME);
    if (!self->suppressed_call &&
        ranges_have(&mt_sched_suppressed_callers, (uintptr_t)return_address - 1)) {
        self->suppressed_call = CALLERS_FRAME;
        self->excuses++;
    }
}

void __tsan_func_exit(void)
{
    struct thread *self = mt_sched_running;
    const char *own_frame = __builtin_frame_address(0), *top = CALLERS_FRAME;

    if (!self)
        return;
    leave_suppressed_call(self, top);
    show_twins_access(self, top, 0, true);

    /* It may be on a stack of the program's own making, or have been compiled by other means. */
    if (!is_first_and_alone(self) && (const void *)own_frame > self->fiber->stack &&
        top > own_frame && top < top_of_stack(self))
        mt_sched_end_frames(self, top, AT(NULL, (const char *)__builtin_return_address(0) - 1));
}

void mt_sched_abandon_frames(void)
{
    mt_sched_end_frames(mt_sched_running, top_of_stack(mt_sched_running), NOWHERE);
}
