#include "sched/search/explore.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sched/base/libc.h"
#include "sched/search/conclude.h"
#include "sched/search/finish.h"
#include "sched/search/signals.h"
#include "sched/search/verdict.h"
#include "sched/strategy/survey.h"

enum {
    DEFAULT_RUNS = 10000,
    DEFAULT_SECONDS = 5,
    DEFAULT_SECONDS_OF_A_CHILD = 3, /* Check kills a test after 4 */
    SECOND_SEARCH_RUNS = 500,
    DEFAULT_EXHAUSTIVE_SECONDS = 60
};

/* Bazel's protocol for splitting a test. */
static void take_shard(struct exhaustive_bounds *bounds)
{
    const char *count = getenv("TEST_TOTAL_SHARDS"), *index = getenv("TEST_SHARD_INDEX");
    const char *status = getenv("TEST_SHARD_STATUS_FILE");
    uint64_t shards = 1, shard = 0;

    if (count && index &&
        (!span_number(span_of(count), 10, UINT16_MAX, &shards) || !shards ||
         !span_number(span_of(index), 10, shards - 1, &shard)))
        mt_sched_give_up("TEST_SHARD_INDEX=%s is not below TEST_TOTAL_SHARDS=%s", index, count);
    bounds->shard = (unsigned)shard;
    bounds->shard_count = (unsigned)shards;

    FILE *file = status ? REAL(fopen)(status, "a") : NULL;
    if (file)
        fclose(file);
}

static bool is_exhaustive(const struct options *options)
{
    return options->strategy == STRATEGY_EXHAUSTIVE && !*options->near;
}

static struct strategy *make_sampler(const struct driver *driver, uint64_t seed)
{
    if (*driver->options->near)
        return mt_sched_nearby_strategy(&driver->stored.recording->schedule, seed);
    switch (driver->options->strategy) {
    case STRATEGY_RANDOM:
        return mt_sched_persistent_strategy(mt_sched_random_strategy(seed), seed);
    case STRATEGY_PCT:
        return mt_sched_persistent_strategy(mt_sched_pct_strategy(seed), seed);
    default:
        return mt_sched_persistent_strategy(mt_sched_mixed_strategy(seed), seed);
    }
}

static struct strategy *make_strategy(const struct driver *driver, struct exhaustive_bounds bounds,
                                      unsigned job)
{
    const struct options *options = driver->options;

    if (!is_exhaustive(options))
        return mt_sched_survey_strategy(
            make_sampler(driver, options->seed + ((uint64_t)bounds.shard << 32)));
    bounds.shard = bounds.shard * (unsigned)options->jobs + job;
    bounds.shard_count *= (unsigned)options->jobs;
    return mt_sched_exhaustive_strategy(&bounds);
}

static void renew_strategies(const struct rounds *rounds)
{
    const struct exhaustive_bounds *bounds = rounds->argument;
    struct strategy **strategies = rounds->search->strategies;

    for (unsigned job = 0; job < rounds->search->job_count; job++) {
        strategy_free(strategies[job]);
        strategies[job] = make_strategy(rounds->driver, *bounds, job);
    }
}

static void set_budget(struct search *search, const struct options *options, bool exhaustive)
{
    if (options->runs == UNSET && options->milliseconds == UNSET) {
        int seconds = options->process ? DEFAULT_SECONDS_OF_A_CHILD : DEFAULT_SECONDS;

        search->max_runs = exhaustive ? 0 : DEFAULT_RUNS;
        search->max_seconds = exhaustive ? DEFAULT_EXHAUSTIVE_SECONDS : seconds;
    } else {
        search->max_runs = options->runs == UNSET ? 0 : options->runs;
        search->max_seconds =
            options->milliseconds == UNSET ? 0 : (double)options->milliseconds / 1000;
    }
}

/* A pass means little if executions depend on each other, so run the plainest one twice. */
static bool repeats_itself(const struct driver *driver)
{
    struct search search = driver->search;

    search.plan.strategy = mt_sched_fair_strategy();
    search.plan.data_from = NULL;
    search.max_runs = 2;
    search.must_repeat = true;
    mt_sched_search(&search);
    strategy_free(search.plan.strategy);
    return search.plan.result->failure.kind == FAILURE_NONE;
}

/* A program's files outlast its executions. If the first of them, which passed, fails by now, then
 * that is to blame for the failure in hand, and not the schedule. */
static void check_for_leftovers(const struct driver *driver, struct strategy *unused_strategy)
{
    struct failure *found = &driver->search.plan.result->failure;
    struct search search = driver->search;

    search.plan.strategy = unused_strategy;
    search.plan.result = mt_sched_map_shared(sizeof *search.plan.result);
    search.plan.trace = mt_sched_map_shared(sizeof *search.plan.trace);
    search.plan.trace->is_for_a_report = true;
    search.max_runs = 1;
    mt_sched_search(&search);

    const struct failure *again = &search.plan.result->failure;
    if (!again->kind)
        return;
    *found = (struct failure){FAILURE_NONE};
    mt_sched_failure_set(found, FAILURE_NONDETERMINISTIC, NOWHERE,
                         "The first execution passed, and the same schedule now fails: it trips "
                         "over files, or something else, that earlier executions left behind. If "
                         "main prepares them before its first thread, set start=main.");
    snprintf(found->details, sizeof found->details, "The failure is: %s: %s\n",
             mt_sched_failure_heading(again->kind), again->verdict);
}

/* Many tests sleep to let another thread get ahead. That is a bug, but its author wants to be told
 * that it is this one. The second search is never shorter than the first was. */
static void check_for_overtaking(const struct driver *driver, struct tally first)
{
    struct position sleep = driver->search.plan.result->overtaken;
    struct search search = driver->search;

    if (!failure_is_verdict(driver->search.plan.result->failure.kind) || !sleep.line ||
        search.plan.settings.rules_version < 2 || mt_sched_changed_file())
        return;
    search.plan.settings.exact_sleeps = true;
    search.plan.strategy = mt_sched_mixed_strategy(driver->options->seed);
    search.plan.result = mt_sched_map_shared(sizeof *search.plan.result);
    search.max_runs = SECOND_SEARCH_RUNS + 2 * first.runs;
    search.max_seconds = 1 + 2 * first.seconds;

    struct tally tally = mt_sched_search(&search);
    if (!search.plan.result->failure.kind && tally.runs)
        mt_sched_blame_sleep(sleep, tally.runs);
    strategy_free(search.plan.strategy);
}

static enum exit_status judge(struct pass *pass, const struct rounds *rounds,
                              const struct finish *finish)
{
    const struct search *search = rounds->search;

    if (pass->bounds) {
        for (unsigned job = 0; job < search->job_count; job++)
            pass->cuts |= mt_sched_exhaustive_cuts(search->strategies[job]);
        pass->loops = mt_sched_exhaustive_loops(search->strategies[0]);
    } else if (finish->state == FINISH_COMPLETE) {
        pass->bounds = &finish->bounds;
        pass->tally.exhausted = true;
        pass->finishing_runs = finish->runs;
        pass->loops = mt_sched_exhaustive_loops(finish->exhaustive);
    } else {
        pass->coverage = mt_sched_survey_coverage(search->strategies, search->job_count);
        pass->tally.omissions &= ~(uint32_t)OMISSIONS_OF_REDUCTIONS;
        pass->is_unrepeatable = finish->state == FINISH_UNREPEATABLE;
        if (!*rounds->driver->options->near)
            pass->loops = mt_sched_persistent_loops(search->strategies[0]->parts[0]);
    }
    return mt_sched_judge_pass(pass);
}

enum exit_status mt_sched_explore(struct driver *driver)
{
    const struct options *options = driver->options;
    bool exhaustive = is_exhaustive(options);
    bool laps_matter = options->exact_sleeps; /* they are what lets time move on */
    struct exhaustive_bounds bounds = {.preemptions = (uint32_t)options->preemptions,
                                       .retries = (uint32_t)options->retries,
                                       .reduce = options->reduce,
                                       .reduce_cas = options->reduce_cas,
                                       .reduce_exit = options->reduce_exit,
                                       .reduce_spins = options->reduce_spins && !laps_matter,
                                       .reduce_retries = options->reduce_retries && !laps_matter,
                                       .reduce_barriers = options->reduce_barriers,
                                       .reduce_symmetry = options->reduce_symmetry};
    struct strategy *strategies[MAX_JOBS];
    struct finish finish = {bounds, .uses_all_runs = options->runs != UNSET};

    finish.bounds.shard_count = 1;
    take_shard(&bounds);
    if (*options->near)
        driver->search.plan.data_from = &driver->stored.recording->schedule;

    struct search search = driver->search;
    search.strategies = strategies;
    search.job_count = (unsigned)options->jobs;
    for (unsigned job = 0; job < search.job_count; job++)
        strategies[job] = make_strategy(driver, bounds, job);
    search.may_run_out = exhaustive;
    search.shows_progress = true;
    if (!search.subject->is_program)
        search.output = INHERIT_OUTPUT;
    set_budget(&search, options, exhaustive);

    struct rounds rounds = {driver, &search, renew_strategies, &bounds,
                            .keeps_strategies =
                                options->strategy == STRATEGY_MIXED && !*options->near};
    if (options->strategy == STRATEGY_MIXED && !*options->near && bounds.preemptions == UNBOUNDED)
        mt_sched_sample_and_finish(&rounds, &finish);
    else
        mt_sched_run_rounds(&rounds);

    struct tally tally = rounds.total;
    const struct failure *failure = &search.plan.result->failure;
    bool found = failure->kind;
    if (found || !repeats_itself(driver)) {
        if (search.subject->is_program && failure_is_verdict(failure->kind) &&
            (!found || tally.first_passed))
            check_for_leftovers(driver, make_strategy(driver, bounds, 0));
        if (found && failure_is_verdict(failure->kind) && options->keep_going)
            return mt_sched_keep_going(&rounds);
        if (found && failure_is_verdict(failure->kind))
            fprintf(stderr, "mt_sched: execution %" PRIu64 " failed, after %.2f s.\n", tally.runs,
                    tally.seconds);
        check_for_overtaking(driver, tally);
        return mt_sched_conclude(driver, options->shrink != 0, NULL);
    }

    if (mt_sched_is_interrupted()) {
        fprintf(stderr,
                "mt_sched: no verdict: interrupted after %" PRIu64 " execution%s (%.2f s), with no "
                "failure so far.\n",
                tally.runs, tally.runs == 1 ? "" : "s", tally.seconds);
        return STATUS_NO_VERDICT;
    }

    struct pass pass = {tally, search.subject, options->seed, exhaustive ? &bounds : NULL};
    return judge(&pass, &rounds, &finish);
}
