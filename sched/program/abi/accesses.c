/* Plain accesses, as the compiler's instrumentation and instrumented.h report them. */
#include "sched/program/abi/accesses.h"

#include <errno.h>

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/memory/races.h"
#include "sched/program/support/modules.h"
#include "sched/program/support/real.h"
#include "sched/search/lead_in.h"

enum {
    LAPS_A_STEP = 16,
    ACCESSES_A_STEP = 10000,
    ACCESSES_FOR_EACH_ALLOWED_STEP = 20
};

/* ---- With races=1 a plain access is no step, yet a loop of them must let others run ---- */

/* Brent's cycle detection, over the reads since the last step or write. A lap is what lies between
 * two reads like the probe, and a spin is the same lap again and again. */
static struct {
    uint32_t step; /* that the rest is since */
    uint64_t reads, probe, lap, last_lap;
    unsigned same_laps;
    bool wrote_locals;
} loop;

static uint64_t accesses, accesses_at_last_step;

static bool completes_a_spin(uint64_t read)
{
    loop.reads++;
    if (read == loop.probe) {
        loop.same_laps = loop.lap == loop.last_lap ? loop.same_laps + 1 : 0;
        loop.last_lap = loop.lap;
        loop.lap = 0;
        return loop.same_laps && loop.same_laps % LAPS_A_STEP == 0;
    }
    loop.lap = hash_mix(loop.lap + 1, read);
    if (!(loop.reads & (loop.reads - 1)))
        loop.probe = read;
    return false;
}

static void forget_laps(void)
{
    loop.reads = loop.probe = loop.lap = loop.last_lap = loop.same_laps = 0;
}

static void let_others_run(struct thread *self, const volatile void *address, bool write,
                           bool is_local, struct position at)
{
    uint64_t access = hash_mix(at.line, 1) + (uintptr_t)address;
    bool spins = false;

    if (loop.step != steps_so_far(self)) {
        loop.step = steps_so_far(self);
        accesses_at_last_step = accesses;
        loop.wrote_locals = false;
        forget_laps();
    } else if (write && !is_local) {
        forget_laps();
    }

    /* A spin loop may write locals; but a loop that has only those to read is at work. */
    loop.wrote_locals |= write && is_local;
    if (is_local && loop.wrote_locals)
        loop.lap = hash_mix(loop.lap + 1, access);
    else if (!write)
        spins = completes_a_spin(access);
    if (!spins && accesses - accesses_at_last_step < ACCESSES_A_STEP)
        return;
    if (is_in_lead_in(self))
        accesses = 0; /* what runs only once may take as long as it likes */
    if (accesses > (uint64_t)ACCESSES_FOR_EACH_ALLOWED_STEP * settings_of(self)->max_steps)
        self->execution->plan.observers->fail_hang(self->execution, HANG_TOO_LONG);
    if (spins)
        mt_sched_looked(self, any_change(self), at.line);
    mt_sched_step(self, &(struct event){.kind = STEP_YIELD, .at = at});
    TRACE_STEP(self, spins ? "spins on plain reads" : "works on");
}

void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at)
{
    struct thread *self = mt_sched_running;

    /* The core gives each thread its own errno, but at one address. */
    if (!self || !size || address == &errno)
        return;

    bool is_local = (uintptr_t)address - (uintptr_t)self->fiber->stack < self->fiber->stack_size;
    accesses++;
    if (!plain_accesses_are_steps(self))
        let_others_run(self, address, write, is_local, at);
    if (!is_local)
        front_end_of(self)->check_bounds(self, address, size, at);
    mt_sched_plain_access(self, address, size, write, at);
    self->pending.at = at; /* for the report, if the access faults */

    /* A spin loop may well write its own variables. */
    if (write && !is_local)
        mt_sched_worked(self);
}

/* ---- The instrumentation's calls ---- */

#define ACCESS(name, size, write)                              \
    void __tsan_##name(const volatile void *address)           \
    {                                                          \
        mt_sched_program_access(address, size, write, CALLER); \
    }

#define ACCESSES(size)                        \
    ACCESS(read##size, size, false)           \
    ACCESS(write##size, size, true)           \
    ACCESS(unaligned_read##size, size, false) \
    ACCESS(unaligned_write##size, size, true)

ACCESSES(1)
ACCESSES(2)
ACCESSES(4)
ACCESSES(8)
ACCESSES(16)
ACCESS(vptr_read, sizeof(void *), false)

void __tsan_vptr_update(void *const *address, const void *table)
{
    mt_sched_program_access((const void *)address, sizeof *address, *address != table, CALLER);
}

void __tsan_read_range(const void *address, size_t size)
{
    mt_sched_program_access(address, size, false, CALLER);
}

void __tsan_write_range(const void *address, size_t size)
{
    mt_sched_program_access(address, size, true, CALLER);
}

/* Each instrumented file's constructor calls this. */
void __tsan_init(void)
{
    mt_sched_bind_current_versions();
    mt_sched_note_instrumented((uintptr_t)__builtin_return_address(0));
}

/* There is nothing to do for these. */
#define IGNORED(name)        \
    void __tsan_##name(void) \
    {                        \
    }

IGNORED(func_entry)
IGNORED(func_exit)
IGNORED(atomic_signal_fence)
