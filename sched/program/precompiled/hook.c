/* A precompiled library's atomic instructions, as steps. The code no longer tells what order its
 * source asked for, so each has the order that the processor gives it: the strongest. */
#include "sched/program/precompiled/hook.h"

#include <sys/syscall.h>

#include "sched/memory/fences.h"
#include "sched/memory/stores.h"
#include "sched/program/kernel/clocks.h"
#include "sched/program/support/calls.h"
#include "sched/sync/sync.h"

/* ---- Updates ---- */

struct word {
    struct object object;
    struct clock released;
    struct thread *updater; /* that last changed it */
    wide value;             /* that the last update left */
};

/* No other thread runs between its two halves. */
static struct update {
    struct word *word;
    struct granule *granule;
    unsigned size;
    bool compares;
    struct position at;
} update;

/* The program may have atomics of its own on the word, from the library's headers. They and these
 * meet as atomics of mixed sizes do: each reads the latest value, and gets every release. */
static struct location *meet_program(struct thread *self)
{
    struct granule *granule = update.granule;
    const volatile void *address = update.word->object.address;
    struct location *location = granule_find(granule, address, &mt_sched_location_type);

    granule->mixed = granule->mixed ?: arena_zeroed(sizeof *granule->mixed);
    granule->mixed_bytes |= bytes_in_granule(address, update.size);
    if (location && location->count)
        clock_join(granule->mixed, &location->stores[location->count - 1]->released);
    if (location)
        clock_join(&self->clock, granule->mixed);
    return location;
}

static void begin_update(struct thread *self, const void *address, unsigned size, bool compares,
                         struct position at)
{
    static const struct object_type type = {sizeof(struct word)};

    mt_sched_step(self,
                  &(struct event){.kind = STEP_SYNC, .size = size, .address = address, .at = at});
    mt_sched_check_not_freed(self, address, at);
    update =
        (struct update){shadow_object(address, &type), shadow_granule(address), size, compares, at};

    /* A store that we did not see is most likely the unlock of whoever locked it. */
    struct word *word = update.word;
    wide value = mt_sched_peek(address, size);
    if (!meet_program(self) && value != word->value && word->updater)
        release_into(word->updater, &word->released);
    word->value = value;
    clock_join(&self->clock, &word->released);
}

static void end_update(struct thread *self)
{
    struct word *word = update.word;
    const volatile void *address = word->object.address;
    struct location *location = granule_find(update.granule, address, &mt_sched_location_type);
    wide old = word->value;

    word->value = mt_sched_peek(address, update.size);
    TRACE_STEP(self, "update {}: {} -> {} (precompiled)", OBJECT(address),
               VALUE(old, update.size < 8 ? update.size : 8),
               VALUE(word->value, update.size < 8 ? update.size : 8));
    if (word->value != old || !update.compares) {
        clock_join(update.granule->mixed, &self->clock);
        release_into(self, &word->released);
    }
    if (word->value == old) {
        mt_sched_looked(self, any_change(self), update.at.line + (uintptr_t)address);
        return;
    }
    word->updater = self;
    if (location)
        location->version++;
    mt_sched_changed(self, (uint64_t)(word->value - old) * weight_of(address));
}

/* ---- Any instruction ---- */

/* As the detour has pushed them. */
struct registers {
    uint64_t rax, rdx;
};

/* A cycle is a nanosecond of virtual time. A library that measures it must find the same each time.
 */
static void tell_time(struct registers *registers)
{
    mt_sched_tick();
    *registers = (struct registers){(uint32_t)mt_sched_now(), (uint64_t)mt_sched_now() >> 32};
}

__attribute__((used)) static void perform(const void *address, const char *end, unsigned what,
                                          struct registers *registers)
{
    struct thread *self = mt_sched_running;
    enum instruction_kind kind = what & 0xff;
    struct position at = AT(NULL, end - 1);

    if (!is_threaded_under(3))
        return;
    if (kind == UPDATE_IS_DONE) {
        end_update(self);
        return;
    }
    if (kind == SYSTEM_CALL && (uintptr_t)address != SYS_futex)
        return;
    self->execution->plan.result->omissions |= OMITS_PRECOMPILED_ACCESSES;
    if (kind == TIME_STAMP) {
        tell_time(registers);
        return;
    }
    NOTE_ENTRY();
    if (kind == SYSTEM_CALL)
        mt_sched_refuse("a futex by the syscall instruction", at);
    else if (kind == FENCE)
        mt_sched_thread_fence(self, __ATOMIC_SEQ_CST, at);
    else if (kind == PAUSE)
        mt_sched_thread_yield(self, at);
    else
        begin_update(self, address, what >> 8, kind == COMPARE_EXCHANGE, at);
}

#ifdef __x86_64__
#include <cpuid.h>

bool mt_sched_hook_can_run(void)
{
    unsigned a, b, c, d;

    return __get_cpuid(1, &a, &b, &c, &d) && c & bit_OSXSAVE;
}

/* To an unwinder it looks as if the instruction had called it: the frame's top is past the red zone
 * and seven words, and the return address is the %rsi that it pushes. The mask for xsave names the
 * x87, SSE, AVX and AVX-512 registers, which take 2,688 bytes and have a header at 512. */
__asm__(".text; .globl mt_sched_hook; .hidden mt_sched_hook; .type mt_sched_hook, @function\n"
        "mt_sched_hook: .cfi_startproc\n"
        "   push %rsi; push %rbp; mov %rsp, %rbp\n"
        "   .cfi_def_cfa %rbp, 184; .cfi_offset %rbp, -184; .cfi_offset %rip, -176\n"
        "   pushfq; push %rcx; push %r8; push %r9; push %r10; push %r11; cld\n"
        "   sub $2688, %rsp; and $-64, %rsp\n"
        "   .irp at, 512, 520, 528, 536, 544, 552, 560, 568; movq $0, \\at(%rsp); .endr\n"
        "   mov %edx, %ecx; mov $0xe7, %eax; xor %edx, %edx; xsave64 (%rsp); mov %ecx, %edx\n"
        "   lea 24(%rbp), %rcx; call perform\n"
        "   mov $0xe7, %eax; xor %edx, %edx; xrstor64 (%rsp)\n"
        "   lea -48(%rbp), %rsp; pop %r11; pop %r10; pop %r9; pop %r8; pop %rcx; popfq\n"
        "   pop %rbp; pop %rsi; ret\n"
        ".cfi_endproc; .size mt_sched_hook, . - mt_sched_hook");
#else
bool mt_sched_hook_can_run(void)
{
    return false;
}

void mt_sched_hook(void)
{
}
#endif
