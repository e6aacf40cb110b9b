/* Plain accesses, as the compiler's instrumentation and instrumented.h report them. */
#include <errno.h>

#include "sched/core/hang.h"
#include "sched/core/hash.h"
#include "sched/core/trace.h"
#include "sched/memory/races.h"
#include "sched/program/program.h"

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

static bool is_on_own_stack(const volatile void *address)
{
    const struct fiber *fiber = mt_sched_fiber_of(now.current);

    return (uintptr_t)address - (uintptr_t)fiber->stack < fiber->stack_size;
}

static void let_others_run(const volatile void *address, bool write, struct position at)
{
    uint64_t access = hash_mix(at.line, 1) + (uintptr_t)address;
    bool is_local = is_on_own_stack(address), spins = false;

    if (loop.step != now.result->steps || (write && !is_local))
        loop.reads = loop.probe = loop.lap = loop.last_lap = loop.same_laps = 0;
    if (loop.step != now.result->steps) {
        accesses_at_last_step = accesses;
        loop.wrote_locals = false;
    }
    loop.step = now.result->steps;

    /* A spin loop may write locals; but a loop that has only those to read is at work. */
    loop.wrote_locals |= write && is_local;
    if (is_local && loop.wrote_locals)
        loop.lap = hash_mix(loop.lap + 1, access);
    else if (!write)
        spins = completes_a_spin(access);
    if (!spins && accesses - accesses_at_last_step < ACCESSES_A_STEP)
        return;
    if (accesses > (uint64_t)ACCESSES_FOR_EACH_ALLOWED_STEP * now.plan.settings.max_steps)
        mt_sched_fail_too_long();
    if (spins)
        mt_sched_looked(&now.progress.changes, at.line);
    mt_sched_step(&(struct event){.kind = STEP_YIELD, .at = at});
    TRACE_STEP("%s", spins ? "spins on plain reads" : "works on");
}

void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at)
{
    /* The core gives each thread its own errno, but at one address. */
    if (!now.current || !size || address == &errno)
        return;
    accesses++;
    if (!plain_accesses_are_steps())
        let_others_run(address, write, at);
    mt_sched_plain_access(address, size, write, at);
    now.current->pending.at = at; /* for the report, if the access faults */

    /* A spin loop may well write its own variables. */
    if (write && !is_on_own_stack(address))
        mt_sched_worked();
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

bool mt_sched_is_instrumented;

/* Each instrumented file's constructor calls this. */
void __tsan_init(void)
{
    mt_sched_is_instrumented = true;
}

/* There is nothing to do for these. */
#define IGNORED(name)        \
    void __tsan_##name(void) \
    {                        \
    }

IGNORED(func_entry)
IGNORED(func_exit)
IGNORED(atomic_signal_fence)
