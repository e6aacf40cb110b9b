/* Plain accesses, as the compiler's instrumentation and instrumented.h report them. */
#include "sched/program/abi/accesses.h"

#include <errno.h>

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/core/laps.h"
#include "sched/memory/races.h"
#include "sched/program/abi/frames.h"
#include "sched/program/abi/twins.h"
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
    uint64_t step; /* that the rest is since */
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

__attribute__((noinline)) static void pause_loop(struct thread *self, bool spins,
                                                 struct position at)
{
    NOTE_ENTRY();
    if (spins)
        mt_sched_looked(self, any_change(self), at.line);
    mt_sched_step(self, &(struct event){.kind = STEP_YIELD, .at = at});
    TRACE_STEP(self, spins ? "spins on plain reads" : "works on");
}

static void let_others_run(struct thread *self, const volatile void *address, bool write,
                           bool is_local, struct position at)
{
    uint64_t access = hash_mix(at.line, 1) + (uintptr_t)address;
    const struct result *result = self->execution->plan.result;
    uint64_t step = result->steps + result->merged_steps;
    bool spins = false;

    if (loop.step != step) {
        loop.step = step;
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
    if (accesses >
        ACCESSES_FOR_EACH_ALLOWED_STEP * (settings_of(self)->max_steps + result->merged_steps))
        self->execution->plan.observers->fail_hang(self->execution, HANG_TOO_LONG);
    pause_loop(self, spins, at);
}

/* ---- An access ---- */

__attribute__((always_inline)) static inline void perform(struct thread *self,
                                                          const volatile void *address, size_t size,
                                                          bool write, bool is_step,
                                                          struct position at)
{
    bool on_stack = is_on_stack(self, address);
    bool is_local = on_stack || (is_thread_local(address) && has_lap_rules(self));

    accesses++;
    if (!is_step)
        let_others_run(self, address, write, is_local, at);
    if (!on_stack)
        front_end_of(self)->check_bounds(self, address, size, at);
    mt_sched_plain_access(self, address, size, write, at);
    if (is_step && !on_stack) /* the frame may have ended while it waited */
        check_frame(self, address, at);
    self->pending.at = at; /* for the report, if the access faults */

    /* A spin loop may well write its own variables. */
    if (write && !is_local)
        mt_sched_will_write(self, address, size);
    else if (write && !on_stack)
        note_hidden_change(self);
}

/* Apart, since noting the entry would slow every access. */
__attribute__((noinline)) static void perform_as_step(const volatile void *address, size_t size,
                                                      bool write, struct position at)
{
    NOTE_ENTRY();
    perform(mt_sched_running, address, size, write, true, at);
}

void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at)
{
    struct thread *self = mt_sched_running;

    /* The core gives each thread its own errno, but at one address. */
    if (!self || !size || address == &errno)
        return;
    show_twins_access(self, address, size, write);
    if (is_plain_step(self, at))
        perform_as_step(address, size, write, at);
    else
        perform(self, address, size, write, false, at);
}

/* ---- The instrumentation's calls ---- */

/* As CALLER, but for the note of the entry. */
#define ACCESSOR position_of_call(__builtin_return_address(0))

#define ACCESS(name, size, write)                                \
    void __tsan_##name(const volatile void *address)             \
    {                                                            \
        mt_sched_program_access(address, size, write, ACCESSOR); \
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
    mt_sched_program_access((const void *)address, sizeof *address, *address != table, ACCESSOR);
}

void __tsan_read_range(const void *address, size_t size)
{
    mt_sched_program_access(address, size, false, ACCESSOR);
}

void __tsan_write_range(const void *address, size_t size)
{
    mt_sched_program_access(address, size, true, ACCESSOR);
}

/* Each instrumented file's constructor calls this. */
void __tsan_init(void)
{
    mt_sched_bind_current_versions();
    mt_sched_note_instrumented((uintptr_t)__builtin_return_address(0));
}

/* Steps are taken in the order of the code anyway. */
void __tsan_atomic_signal_fence(int order)
{
}
