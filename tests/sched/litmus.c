#include "tests/sched/litmus.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "sched/memory/atomics.h"

enum {
    BUSY = 15
};

static const struct litmus *running;
static unsigned memory[LOCATIONS], read_by[MOST_THREADS][MOST_ACCESSES];
static struct mt_sched_mutex mutexes[LOCATIONS];

static unsigned spinlocks[LOCATIONS];
static bool can_exit, has_exited;

static unsigned replace_and_unlock(const struct instruction *access)
{
    unsigned old = mt_sched_load(&memory[access->location], RELAXED);

    mt_sched_store(&memory[access->location], access->value, RELAXED);
    mt_sched_unlock(&mutexes[access->location]);
    return old;
}

/* Scenarios have no call for this. */
static unsigned claim_weakly(const struct instruction *access)
{
    bool failed;

    return (unsigned)mt_sched_atomic_access(mt_sched_running,
                                            &(struct atomic){.kind = MT_SCHED_COMPARE_EXCHANGE_,
                                                             .address = &memory[access->location],
                                                             .size = sizeof *memory,
                                                             .expected = access->expected,
                                                             .operand = access->value,
                                                             .order = access->order,
                                                             .failure_order = access->failure_order,
                                                             .failed_spuriously = &failed,
                                                             .at = AT(__FILE__, __LINE__)});
}

static unsigned replace_under_spinlock(const struct instruction *access)
{
    unsigned *lock = &spinlocks[access->location];

    if (access->value % 2)
        while (mt_sched_exchange(lock, 1, ACQUIRE))
            continue;
    else
        while (!mt_sched_compare_exchange(lock, &(unsigned){0}, 1, ACQUIRE, RELAXED))
            continue;

    unsigned old = mt_sched_exchange(&memory[access->location], access->value, RELAXED);
    mt_sched_store(lock, 0, RELEASE);
    return old;
}

/* A scenario cannot end with threads still running, so they go on, unrecorded. */
static void pretend_to_exit(struct mt_sched_mutex *mutex)
{
    mt_sched_lock(mutex);
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_GLOBAL, .ends_execution = true});
    has_exited = true;
    mt_sched_unlock(mutex);
}

static unsigned await_any(const struct instruction *access)
{
    unsigned *next = &memory[(access->location + 1) % LOCATIONS], found;

    while (!(found = mt_sched_load(&memory[access->location], access->order)) &&
           !(found = mt_sched_load(next, access->order)))
        continue;
    return found;
}

/* Nor for a barrier. This one takes the same steps as a program's. */
static struct round {
    unsigned arrivals;
    uint32_t first, last;
    struct clock clock;
} rounds[MOST_THREADS];

static bool is_over(struct thread *waiter)
{
    waiter->enabled_by = ((const struct round *)waiter->pending.subject)->last;
    return waiter->enabled_by;
}

static unsigned meet(bool reads_result)
{
    static const struct guard guard = {.is_open = is_over};
    struct thread *self = mt_sched_running;
    struct round *round = rounds;

    mt_sched_step(
        self, &(struct event){.kind = STEP_SYNC, .is_arrival = true, .size = 1, .address = rounds});
    mt_sched_worked(self);
    while (round->last)
        round++;
    round->first = round->first ?: self->last_step;
    self->arrival = (struct arrival){round->first, running->quorum - ++round->arrivals};
    release_into(self, &round->clock);
    if (self->arrival.missing)
        mt_sched_step(self,
                      &(struct event){.kind = STEP_RESUME, .guard = &guard, .subject = round});
    else
        round->last = self->last_step;
    clock_join(&self->clock, &round->clock);
    self->execution->plan.result->last_arrival_matters |= reads_result;
    return reads_result && !self->arrival.missing;
}

static unsigned perform(const struct instruction *access)
{
    unsigned *location = &memory[access->location], found = access->expected;

    switch (access->verb) {
    case LOAD:
        return mt_sched_load(location, access->order);
    case STORE:
        mt_sched_store(location, access->value, access->order);
        return 0;
    case EXCHANGE:
        return mt_sched_exchange(location, access->value, access->order);
    case CLAIM:
        mt_sched_compare_exchange(location, &found, access->value, access->order,
                                  access->failure_order);
        return found;
    case WEAK_CLAIM:
        return claim_weakly(access);
    case AWAIT:
        while (!(found = mt_sched_load(location, access->order)))
            continue;
        return found;
    case SPIN_LOCKED:
        return replace_under_spinlock(access);
    case POLL_LOCKED:
        while (!mt_sched_try_lock(&mutexes[access->location]))
            continue;
        return replace_and_unlock(access);
    case AWAIT_ANY:
        return await_any(access);
    case MEET:
        return meet(access->value % 2);
    case EXIT:
        pretend_to_exit(&mutexes[access->location]);
        return 0;
    case LOCKED:
        mt_sched_lock(&mutexes[access->location]);
        return replace_and_unlock(access);
    case TRY_LOCKED:
        return mt_sched_try_lock(&mutexes[access->location]) ? replace_and_unlock(access) : BUSY;
    default:
        mt_sched_fence(access->order);
        return 0;
    }
}

static bool is_twin(unsigned index)
{
    return running->first_twin && index >= running->first_twin;
}

static void run_thread(void *argument)
{
    uintptr_t index = (uintptr_t)argument;
    uint64_t so_far = (is_twin(index) ? running->first_twin : index) + 1;

    for (unsigned i = 0; running->threads[index][i].verb; i++) {
        read_by[index][i] = perform(&running->threads[index][i]);
        so_far = so_far << 4 | read_by[index][i];
        if (can_exit && !has_exited)
            record_outcome(so_far);
    }
}

static int compare_reads(const void *a, const void *b)
{
    return memcmp(a, b, sizeof *read_by);
}

static void run_program(void)
{
    unsigned count = 0;
    uint64_t outcome = 0;

    for (unsigned i = 0; i < LOCATIONS; i++)
        memory[i] = spinlocks[i] = 0;
    memset(rounds, 0, sizeof rounds);
    memset(read_by, 0, sizeof read_by);
    has_exited = false;
    for (; count < MOST_THREADS && running->threads[count][0].verb; count++)
        mt_sched_thread_numbered(mt_sched_spawn(run_thread, (void *)(uintptr_t)count))->kin =
            is_twin(count);
    for (unsigned thread = 1; thread <= count; thread++)
        mt_sched_join((int)thread);
    if (running->first_twin)
        qsort(read_by + running->first_twin, count - running->first_twin, sizeof *read_by,
              compare_reads);
    if (can_exit)
        return;
    for (unsigned thread = 0; thread < MOST_THREADS; thread++)
        for (unsigned i = 0; running->threads[thread][i].verb; i++)
            if (running->threads[thread][i].verb != STORE &&
                running->threads[thread][i].verb != FENCE)
                outcome = outcome << 4 | read_by[thread][i];
    for (unsigned i = 0; i < LOCATIONS; i++)
        outcome = outcome << 4 | mt_sched_load(&memory[i], RELAXED);
    record_outcome(outcome);
}

const struct run *litmus_run(const struct litmus *program, const char *options)
{
    running = program;
    can_exit = false;
    for (unsigned thread = 0; thread < MOST_THREADS; thread++)
        for (const struct instruction *each = program->threads[thread]; each->verb; each++)
            can_exit |= each->verb == EXIT;
    return explore(run_program, "%s", options);
}

const struct outcomes *litmus_outcomes(const struct litmus *program, const char *options)
{
    const struct run *run = litmus_run(program, options);

    expect_pass(run);
    return &run->outcomes;
}

static void print_program(const struct litmus *program)
{
    static const char *const verbs[] = {"",          "LOAD",       "STORE",       "EXCHANGE",
                                        "FENCE",     "CLAIM",      "WEAK_CLAIM",  "AWAIT",
                                        "LOCKED",    "TRY_LOCKED", "SPIN_LOCKED", "POLL_LOCKED",
                                        "AWAIT_ANY", "EXIT",       "MEET"};

    for (unsigned thread = 0; thread < MOST_THREADS && program->threads[thread][0].verb; thread++) {
        for (const struct instruction *each = program->threads[thread]; each->verb; each++)
            fprintf(stderr, "{%s, %u, %d, %u, %u, %d}, ", verbs[each->verb], each->location,
                    each->order, each->value, each->expected, each->failure_order);
        fputc('\n', stderr);
    }
    fprintf(stderr, "quorum %u, first twin %u\n", program->quorum, program->first_twin);
}

void expect_included(const struct litmus *program, const struct outcomes *all,
                     const struct outcomes *some, const char *complaint)
{
    for (unsigned i = 0; i < some->count; i++) {
        if (!outcomes_have(all, some->values[i])) {
            print_program(program);
            fail_msg("outcome %" PRIx64 " %s", some->values[i], complaint);
        }
    }
}
