#include "tests/sched/litmus.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    BUSY = 15
};

static const struct litmus *running;
static unsigned memory[LOCATIONS], read_by[MOST_THREADS][MOST_ACCESSES];
static struct mt_sched_mutex mutexes[LOCATIONS];

static unsigned replace_and_unlock(const struct access *access)
{
    unsigned old = mt_sched_load(&memory[access->location], RELAXED);

    mt_sched_store(&memory[access->location], access->value, RELAXED);
    mt_sched_unlock(&mutexes[access->location]);
    return old;
}

static unsigned perform(const struct access *access)
{
    unsigned *location = &memory[access->location], found = 0;

    switch (access->verb) {
    case LOAD:
        return mt_sched_load(location, access->order);
    case STORE:
        mt_sched_store(location, access->value, access->order);
        return 0;
    case EXCHANGE:
        return mt_sched_exchange(location, access->value, access->order);
    case CLAIM:
        mt_sched_compare_exchange(location, &found, access->value, access->order, RELAXED);
        return found;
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

static void run_thread(void *index)
{
    for (unsigned i = 0; running->threads[(intptr_t)index][i].verb; i++)
        read_by[(intptr_t)index][i] = perform(&running->threads[(intptr_t)index][i]);
}

static void run_program(void)
{
    thread_function *functions[MOST_THREADS + 1] = {NULL};
    uint64_t outcome = 0;

    for (unsigned i = 0; i < LOCATIONS; i++)
        memory[i] = 0;
    for (unsigned thread = 0; thread < MOST_THREADS && running->threads[thread][0].verb; thread++)
        functions[thread] = run_thread;
    run_threads_(functions);
    for (unsigned thread = 0; thread < MOST_THREADS; thread++)
        for (unsigned i = 0; running->threads[thread][i].verb; i++)
            if (running->threads[thread][i].verb != STORE &&
                running->threads[thread][i].verb != FENCE)
                outcome = outcome << 4 | read_by[thread][i];
    for (unsigned i = 0; i < LOCATIONS; i++)
        outcome = outcome << 4 | mt_sched_load(&memory[i], RELAXED);
    record_outcome(outcome);
}

const struct outcomes *litmus_outcomes(const struct litmus *program, const char *options)
{
    running = program;

    const struct run *run = explore(run_program, "%s", options);
    expect_pass(run);
    return &run->outcomes;
}

static int random_order(struct dice *dice, enum verb verb, int strongest)
{
    for (;;) {
        int order = (int)dice_below(dice, (unsigned)strongest + 1);
        bool acquires = order == ACQUIRE || order == ACQ_REL,
             releases = order == RELEASE || order == ACQ_REL;

        if (order != __ATOMIC_CONSUME && !(verb == LOAD && releases) &&
            !(verb == STORE && acquires) && !(verb == FENCE && order == RELAXED))
            return order;
    }
}

struct litmus random_litmus(struct dice *dice, unsigned accesses, enum verb last_verb,
                            int strongest)
{
    struct litmus program = {0};
    unsigned threads = 2 + dice_below(dice, 2), lengths[MOST_THREADS] = {0};

    for (unsigned i = 0; i < accesses; i++) {
        unsigned thread = i < threads ? i : dice_below(dice, threads);
        enum verb verb = LOAD + dice_below(dice, dice_below(dice, 2) ? 2 : last_verb);

        while (lengths[thread] == MOST_ACCESSES)
            thread = (thread + 1) % threads;

        struct access *access = &program.threads[thread][lengths[thread]++];
        *access =
            (struct access){.verb = verb, .location = dice_below(dice, LOCATIONS), .value = i + 1};
        access->order = random_order(dice, verb, strongest);
    }
    return program;
}

static void print_program(const struct litmus *program)
{
    static const char *const verbs[] = {"",      "LOAD",  "STORE",  "EXCHANGE",
                                        "FENCE", "CLAIM", "LOCKED", "TRY_LOCKED"};

    for (unsigned thread = 0; thread < MOST_THREADS && program->threads[thread][0].verb; thread++) {
        for (const struct access *each = program->threads[thread]; each->verb; each++)
            fprintf(stderr, "{%s, %u, %d, %u}, ", verbs[each->verb], each->location, each->order,
                    each->value);
        fputc('\n', stderr);
    }
}

void expect_included(const struct litmus *program, const struct outcomes *all,
                     const struct outcomes *some, const char *complaint)
{
    for (unsigned i = 0; i < some->count; i++) {
        if (!outcomes_include(all, &(struct outcomes){1, {some->values[i]}})) {
            print_program(program);
            fail_msg("outcome %" PRIx64 " %s", some->values[i], complaint);
        }
    }
}
