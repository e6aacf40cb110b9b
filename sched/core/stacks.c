/* Unwinding takes microseconds, and a lead-in may allocate millions of blocks. But a stack that was
 * seen before is known again by its return addresses, at a load for each frame. */
#include "sched/core/stacks.h"

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"

enum {
    BUCKETS = 4096,
    MOST_COMPARED = 64,
    ROOM = 64 << 20,
    FREE_UNWINDINGS = 20000,
    REQUESTS_FOR_EACH_MORE = 512,
    ROOM_FOR_THE_END = 4 << 20
};

static struct stacks {
    size_t used;
    uint64_t requests, unwindings;
    bool spares_no_time;
    struct stack *buckets[BUCKETS];
    _Alignas(struct stack) char room[ROOM];
} *stacks;

void mt_sched_stacks_start(void)
{
    if (stacks)
        return;
    stacks = mt_sched_map(sizeof *stacks);
    mt_sched_load_unwinder();
}

void mt_sched_stacks_reset(void)
{
    mt_sched_stacks_start();
    memset(stacks, 0, offsetof(struct stacks, room));
}

void mt_sched_stacks_spare_no_time(void)
{
    stacks->spares_no_time = true;
}

/* frame is that of the function that the stack's innermost call is to. */
UNCHECKED static bool is_current(const struct stack *stack, uintptr_t frame)
{
    for (const struct call *call = stack->calls; call < stack->calls + stack->depth; call++) {
#ifdef __x86_64__
        const uintptr_t *return_address = (const uintptr_t *)call->sp - 1;
#else
        const uintptr_t *return_address = (const uintptr_t *)frame + 1;

        if (frame >= call->sp || (call > stack->calls && frame < call[-1].sp))
            return false;
        frame = call->registers[0];
#endif
        if (call->was_interrupted || *return_address != call->pc + 1)
            return false;
    }
    return true;
}

static bool can_afford_unwinding(void)
{
    size_t largest = sizeof(struct stack) + MAX_CALLS * sizeof(struct call);

    if (stacks->spares_no_time)
        return stacks->used + largest <= ROOM;
    return stacks->used + largest <= ROOM - ROOM_FOR_THE_END &&
           stacks->unwindings < FREE_UNWINDINGS + stacks->requests / REQUESTS_FOR_EACH_MORE;
}

struct request {
    uintptr_t hint;
    const struct stack *stack;
};

UNCHECKED __attribute__((noinline)) static void capture(void *argument)
{
    struct request *request = argument;
    uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    struct stack **bucket = &stacks->buckets[hash_mix(frame, request->hint << 20) % BUCKETS];
    unsigned compared = 0;

    stacks->requests++;
    for (struct stack *each = *bucket; each && compared++ < MOST_COMPARED;
         each = each->next_alike) {
        if (each->frame == frame && is_current(each, frame)) {
            request->stack = each;
            return;
        }
    }
    if (!can_afford_unwinding())
        return;

    struct stack *stack = (struct stack *)(stacks->room + stacks->used);
    unsigned depth = mt_sched_unwind(stack->calls), own = 0;
    while (own < depth && stack->calls[own].sp <= frame && frame - stack->calls[own].sp < 4096)
        own++;
    *stack = (struct stack){
        .next_alike = *bucket, .frame = frame, .depth = depth - own, .is_cut = depth == MAX_CALLS};
    memmove(stack->calls, stack->calls + own, stack->depth * sizeof *stack->calls);
    stacks->used += sizeof *stack + stack->depth * sizeof *stack->calls;
    stacks->unwindings++;
    request->stack = *bucket = stack;
}

void mt_sched_on_stack_of(const struct thread *thread, void (*function)(void *), void *argument)
{
    struct thread *running = mt_sched_running;

    mt_sched_running = NULL;
    if (mt_sched_fiber_is_current(thread->fiber))
        function(argument);
    else
        mt_sched_fiber_visit((struct fiber *)thread->fiber, function, argument);
    mt_sched_running = running;
}

const struct stack *mt_sched_stack_of(const struct thread *thread, uintptr_t hint)
{
    struct request request = {hint};

    if (!thread->finished)
        mt_sched_on_stack_of(thread, capture, &request);
    return request.stack;
}
