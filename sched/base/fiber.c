#include "sched/base/fiber.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "sched/base/hosts.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"

static struct fiber *leaving, *arriving;

static struct visit {
    void (*function)(void *);
    void *argument;
    struct fiber visitor;
} *visit;

/* ---- swapcontext makes a system call, so on x86-64 we switch the registers ourselves ---- */

#if defined(__x86_64__) && !defined(MT_SCHED_UCONTEXT)
void mt_sched_fiber_jump(void **from, void *to);
__asm__(".pushsection .text\n"
        ".globl mt_sched_fiber_jump\n"
        ".type mt_sched_fiber_jump, @function\n"
        "mt_sched_fiber_jump:\n"
        "    push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "    mov %rsp, (%rdi)\n"
        "    mov %rsi, %rsp\n"
        "    pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
        "    ret\n"
        ".size mt_sched_fiber_jump, . - mt_sched_fiber_jump\n"
        ".popsection\n");

/* A shadow stack would reject that ret. Where there is none, rdssp leaves its register alone. */
static bool can_jump(void)
{
    uint64_t shadow_stack = 0;

    __asm__("rdsspq %0" : "+r"(shadow_stack));
    return !shadow_stack;
}
#else
#define can_jump() false
#define mt_sched_fiber_jump(from, to) __builtin_unreachable()
#endif

static bool jumping, is_hosted;

/* ---- The sanitizers must know which stack is in use ---- */

static void announce_arrival(void *fake_stack)
{
    /* Both tell where we came from, which is how the process's own stack gets its bounds. */
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(fake_stack, &leaving->stack, &leaving->stack_size);
    if (__msan_finish_switch_fiber)
        __msan_finish_switch_fiber(&leaving->stack, &leaving->stack_size);
}

static inline void transfer(struct fiber *from, struct fiber *to);

__attribute__((noinline, cold)) static void receive_visits(void)
{
    for (struct fiber *host = arriving; visit;) {
        struct visit *received = visit;

        visit = NULL;
        received->function(received->argument);
        transfer(host, &received->visitor);
    }
}

static void start(void)
{
    announce_arrival(NULL);
    if (visit)
        receive_visits();
    arriving->entry();
}

static void *context_for_jump(char *top)
{
    /* Six registers, where to return to, and a null return address to end backtraces. */
    void **frame = (void **)top - 8;

    frame[6] = (void *)start;
    frame[7] = NULL;
    return (void *)frame;
}

static void *context_for_swap(char *stack, size_t size)
{
    ucontext_t *volatile context = (ucontext_t *)(stack + size) - 1;

    getcontext(context);
    context->uc_stack = (stack_t){.ss_sp = stack, .ss_size = size - sizeof *context};
    makecontext(context, start, 0);
    return context;
}

void *mt_sched_map_stack(size_t size)
{
    char *guard = mt_sched_map(STACK_GUARD_SIZE + size);

    REAL(mprotect)(guard, STACK_GUARD_SIZE, PROT_NONE);
    if (__asan_unpoison_memory_region) /* whatever was mapped here before may have left poison */
        __asan_unpoison_memory_region(guard + STACK_GUARD_SIZE, size);
    return guard + STACK_GUARD_SIZE;
}

void mt_sched_fiber_create(struct fiber *fiber, void (*entry)(void), char *stack, size_t stack_size)
{
    jumping = can_jump() && !is_hosted;
    *fiber = (struct fiber){.entry = entry, .stack = stack, .stack_size = stack_size};
    fiber->context =
        can_jump() ? context_for_jump(stack + stack_size) : context_for_swap(stack, stack_size);
}

__attribute__((noinline)) static void swap_contexts(struct fiber *from, const struct fiber *to)
{
    ucontext_t here;

    memset(&here, 0, sizeof here);
    from->context = &here;
    swapcontext(&here, to->context);
    from->context = NULL;
}

/* A new host goes on from where its fiber left off, and never leaves that stack. */
static void enter_fiber(void)
{
    struct fiber abandoned;

    if (can_jump())
        mt_sched_fiber_jump(&abandoned.context, arriving->context);
    else
        swap_contexts(&abandoned, arriving);
}

__attribute__((noinline, cold)) static void change_hosts(struct fiber *from, struct fiber *to)
{
    from->host = from->host ?: mt_sched_host_adopt();
    to->host = to->host ?: mt_sched_host_start(enter_fiber, to->number);
    mt_sched_host_pass(from->host, to->host);
}

void mt_sched_fibers_take_threads(void)
{
    is_hosted = true;
    jumping = false;
}

__attribute__((always_inline)) static inline void transfer(struct fiber *from, struct fiber *to)
{
    void *fake_stack = NULL;

    leaving = from;
    arriving = to;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&fake_stack, to->stack, to->stack_size);
    if (__msan_start_switch_fiber)
        __msan_start_switch_fiber(to->stack, to->stack_size);
    if (jumping)
        mt_sched_fiber_jump(&from->context, to->context);
    else if (is_hosted)
        change_hosts(from, to);
    else
        swap_contexts(from, to);
    announce_arrival(fake_stack);
}

void mt_sched_fiber_switch(struct fiber *from, struct fiber *to)
{
    transfer(from, to);
    if (visit)
        receive_visits();
}

bool mt_sched_fiber_is_current(const struct fiber *fiber)
{
    return fiber == arriving;
}

void mt_sched_fiber_visit(struct fiber *fiber, void (*function)(void *), void *argument)
{
    struct fiber *current = arriving;
    struct visit request = {function, argument};

    /* The visitor is a fiber of its own, since this may be a signal handler's stack. */
    visit = &request;
    mt_sched_fiber_switch(&request.visitor, fiber);
    arriving = current;
}

bool mt_sched_fiber_guards(const struct fiber *fiber, const void *address)
{
    return (uintptr_t)fiber->stack - (uintptr_t)address - 1 < STACK_GUARD_SIZE;
}
