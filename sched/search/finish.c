#include "sched/search/finish.h"

#include "sched/search/signals.h"
#include "sched/strategy/survey.h"

enum {
    WHOLE_BUDGET = 0,
    FIRST_STINT = 100,
    LEAST_BUDGET = 20, /* runs, of which any goes to the exhaustive search */
    FIRST_TRY = 32,    /* even with many behaviours, as the reductions may leave few of them */

    /* A sample also tries the orders of steps that seem independent, and so can find a bug in code
     * that the scheduler does not see. So even a complete search has as many executions as this,
     * and its whole budget if it knows that it left something out. */
    LEAST_RUNS = 1000
};

static unsigned switch_points_of(const struct rounds *rounds)
{
    return rounds->driver->known_races->switch_points.count;
}

static void start_afresh(struct finish *self, const struct rounds *rounds)
{
    if (self->exhaustive)
        strategy_free(self->exhaustive);
    self->exhaustive = mt_sched_exhaustive_strategy(&self->bounds);
    self->state = FINISH_OPEN;
    self->runs = 0;
    self->switch_points = switch_points_of(rounds);
}

static void restart(const struct rounds *rounds)
{
    start_afresh(rounds->argument, rounds);
}

/* How many executions the exhaustive search may have had in all. It gets more than the sample only
 * when that is mostly repeating itself, and so has little left to find. */
static uint64_t allowance(const struct finish *self, const struct search *search)
{
    struct coverage seen = mt_sched_survey_coverage(search->strategies, search->job_count);

    if (seen.longest >= EXHAUSTIVE_MAX_STEPS / 2 ||
        seen.longest >= search->plan.settings.max_steps / 2)
        return 0;
    if (seen.estimate <= seen.runs)
        return 4 * seen.runs;
    if (seen.estimate > 8 * seen.runs ||
        (search->max_runs && seen.estimate > search->max_runs + self->runs))
        return FIRST_TRY;
    return seen.runs;
}

static void search_exhaustively(struct finish *self, struct rounds *sampling, uint64_t runs)
{
    struct search search = *sampling->search;
    struct rounds rounds = {sampling->driver,        &search, restart, self, runs,
                            .total = sampling->total};
    struct failure *failure = &search.plan.result->failure;

    search.job_count = 1;
    search.strategies = &self->exhaustive;
    search.first_number = self->runs;
    search.may_run_out = true;
    mt_sched_run_rounds(&rounds);
    self->runs += rounds.last_runs;
    sampling->total = rounds.total;
    sampling->last_runs = rounds.last_runs;
    sampling->search->max_seconds = search.max_seconds;

    if (failure->kind == FAILURE_NONDETERMINISTIC) { /* which a sample can live with */
        failure->kind = FAILURE_NONE;
        self->state = FINISH_UNREPEATABLE;
    } else if (mt_sched_exhaustive_cuts(self->exhaustive)) {
        self->state = FINISH_CUT;
    } else if (rounds.total.exhausted && !failure->kind) {
        self->state = FINISH_COMPLETE;
    }
}

static bool goes_on(struct rounds *sampling)
{
    return !sampling->search->plan.result->failure.kind && !mt_sched_is_interrupted() &&
           mt_sched_move_on(sampling);
}

/* Returns whether the search goes on. */
static bool sample(struct finish *self, struct rounds *sampling, uint64_t runs)
{
    sampling->stint = runs;
    mt_sched_run_rounds(sampling);
    sampling->stint = WHOLE_BUDGET;
    if (!self->exhaustive || self->switch_points != switch_points_of(sampling))
        start_afresh(self, sampling);
    return goes_on(sampling);
}

void mt_sched_sample_and_finish(struct rounds *sampling, struct finish *self)
{
    uint64_t budget = sampling->search->max_runs;
    uint64_t stint = budget && budget / 2 < FIRST_STINT ? budget / 2 : FIRST_STINT;

    if (budget && budget < LEAST_BUDGET)
        stint = budget;
    for (uint64_t sampled = stint; sample(self, sampling, stint); sampled += stint) {
        uint64_t allowed = allowance(self, sampling->search);

        if (self->state == FINISH_OPEN && allowed > self->runs) {
            search_exhaustively(self, sampling, allowed - self->runs);
            if (!goes_on(sampling))
                return;
        }
        stint = self->state == FINISH_OPEN ? sampled : WHOLE_BUDGET;
        if (self->state == FINISH_COMPLETE && !self->uses_all_runs && !sampling->total.omissions) {
            if (sampling->total.runs >= LEAST_RUNS)
                return;
            stint = LEAST_RUNS - sampling->total.runs;
        }
    }
}
