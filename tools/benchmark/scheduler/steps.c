/* What an execution costs, against swapcontext in the same run, and how that grows with its size.
 * "steps THREADS REPEATS" only runs executions of that size, for callgrind, and prints their steps.
 * With "mixed" after those it takes the default strategy in place of the random one. */
#include <mt_list.h>
#include <mt_sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

#include "sched/files/options.h"
#include "sched/scenario/scenario.h"
#include "sched/search/search.h"
#include "sched/strategy/strategies.h"
#include "sched/strategy/survey.h"

enum {
    ROUNDS = 15,
    STEPS_A_ROUND = 200000,
    SWAPS_A_ROUND = 50000,
    MOST_THREADS = 30
};

/* ---- Each thread appends its element and pops one, so many times ---- */

static struct size {
    unsigned threads, repeats;
} size;

static struct line {
    _Alignas(64) struct mt_list node;
} head, elements[MOST_THREADS];

static void append_and_pop(void *element)
{
    for (unsigned i = 0; i < size.repeats; i++) {
        mt_list_append(&head.node, element);
        element = mt_list_pop(&head.node);
        mt_sched_assert(element);
    }
}

void mt_sched_scenario(void)
{
    mt_list_init(&head.node);
    for (unsigned i = 0; i < size.threads; i++)
        mt_sched_spawn(append_and_pop, mt_list_init(&elements[i].node));
}

/* ---- Timing ---- */

struct cost {
    double seconds, steps, bytes; /* of an execution */
    double runs;
};

static void stop(void)
{
    fprintf(stderr, "An execution failed.\n");
}

/* As a search makes it. */
static struct strategy *make_strategy(bool is_mixed)
{
    struct strategy *sampler = is_mixed ? mt_sched_mixed_strategy(1) : mt_sched_random_strategy(1);

    return mt_sched_survey_strategy(mt_sched_persistent_strategy(sampler, 1));
}

static struct cost time_executions(const struct plan *plan)
{
    double start = mt_sched_seconds(), runs = 0, steps = 0, bytes = 0;

    while (steps < STEPS_A_ROUND) {
        runs++;
        plan->strategy->begin(plan->strategy, mt_sched_prepare(plan), (uint64_t)runs);
        mt_sched_run();
        steps += plan->result->steps;
        bytes += (double)(mt_sched_arena.next - mt_sched_arena.base);
    }
    return (struct cost){(mt_sched_seconds() - start) / runs, steps / runs, bytes / runs, runs};
}

static ucontext_t here, there;

static void swap_back(void)
{
    for (;;)
        swapcontext(&there, &here);
}

static double time_swapcontext(void)
{
    static char stack[1 << 16];
    static int swaps;
    double start = mt_sched_seconds();

    getcontext(&there);
    there.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    makecontext(&there, swap_back, 0);
    for (swaps = 0; swaps < SWAPS_A_ROUND; swaps += 2)
        swapcontext(&here, &there);
    return (mt_sched_seconds() - start) / SWAPS_A_ROUND;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof *values, compare);
    return values[ROUNDS / 2];
}

static void measure(struct plan *plan)
{
    double seconds[ROUNDS], swaps[ROUNDS];
    struct cost cost;

    plan->strategy = make_strategy(false);
    for (int round = 0; round < ROUNDS; round++) {
        cost = time_executions(plan);
        seconds[round] = cost.seconds;
        swaps[round] = cost.seconds / time_swapcontext();
    }
    strategy_free(plan->strategy);
    printf("%7u %7u %7.0f %9.2f %12.1f %10.0f %10.0f\n", size.threads, size.repeats, cost.steps,
           median(seconds) * 1e6, median(swaps), median(seconds) * 1e9 / cost.steps,
           cost.bytes / cost.steps);
}

static int count_steps(struct plan *plan, bool is_mixed)
{
    if (size.threads < 1 || size.threads > MOST_THREADS) {
        fprintf(stderr, "There must be 1 to %d threads.\n", MOST_THREADS);
        return 2;
    }
    plan->strategy = make_strategy(is_mixed);

    struct cost cost = time_executions(plan);
    printf("%.0f\n", cost.steps * cost.runs);
    return 0;
}

int main(int argc, char **argv)
{
    static const struct size sizes[] = {{3, 1}, {3, 10}, {3, 100}, {MOST_THREADS, 1}};
    static struct options options;

    mt_sched_options_init(&options);

    struct plan plan = {.front_end = &mt_sched_scenario_subject()->front_end,
                        .observers = &mt_sched_observers,
                        .settings = mt_sched_options_settings(&options),
                        .result = mt_sched_map(sizeof *plan.result),
                        .on_failure = stop};

    if (argc >= 3) {
        size = (struct size){(unsigned)strtoul(argv[1], NULL, 10),
                             (unsigned)strtoul(argv[2], NULL, 10)};
        return count_steps(&plan, argc > 3 && strcmp(argv[3], "mixed") == 0);
    }
    puts("threads repeats   steps  us a run  swapcontexts  ns a step  B a step");
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        size = sizes[i];
        measure(&plan);
    }
    return 0;
}
