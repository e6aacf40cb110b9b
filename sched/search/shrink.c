/* Each pass edits a copy of the best schedule and runs it loosely. What counts is the execution
 * that results: it becomes the best if it has the same failure and is simpler. */
#include "sched/search/shrink.h"

#include <stdio.h>

#include "sched/search/signals.h"
#include "sched/strategy/strategies.h"

enum {
    LONGEST_DATA_CUT = 8,
    RUNS_NEAR_NEW_DATA = 400,
    RUNS_FOR_EACH_BOUND = 2000,
    MOST_PREEMPTIONS_SEARCHED = 2,
    HURRIED_PATIENCE = 4 * PROGRESS_WINDOW,
    SECONDS_BETWEEN_NEWS = 2,

    /* The budget is counted, so that the outcome does not depend on the machine. */
    BUDGET = 60000000,
    COST_OF_A_PROCESS = 10000, /* against 1 for a step */
    COST_OF_ITS_THREAD = 1000
};

struct shrinker {
    struct search search;
    struct result *best, *original;
    struct schedule *edited;
    uint64_t spent;
    uint64_t process_cost;
    double start, seconds, told_at;
};

static uint32_t data_in_use(const struct schedule *schedule)
{
    uint32_t count = schedule->data_count;

    while (count && !schedule->data[count - 1])
        count--;
    return count;
}

/* The program counts most, then how far the schedule is from a plain one, then its length. */
static bool is_simpler(const struct result *a, const struct result *b)
{
    uint32_t count = data_in_use(&a->schedule);

    if (count != data_in_use(&b->schedule))
        return count < data_in_use(&b->schedule);
    for (uint32_t i = 0; i < count; i++)
        if (a->schedule.data[i] != b->schedule.data[i])
            return a->schedule.data[i] < b->schedule.data[i];
    if (a->preemptions + a->stale_reads != b->preemptions + b->stale_reads)
        return a->preemptions + a->stale_reads < b->preemptions + b->stale_reads;
    if (a->stale_reads != b->stale_reads)
        return a->stale_reads < b->stale_reads;
    if (a->steps != b->steps)
        return a->steps < b->steps;
    return a->settled_turns < b->settled_turns;
}

static bool has_budget(const struct shrinker *self)
{
    return self->spent < BUDGET && mt_sched_seconds() < self->start + self->seconds &&
           !mt_sched_is_interrupted();
}

static void tell_progress(struct shrinker *self)
{
    double now = mt_sched_seconds();

    if (now - self->told_at < SECONDS_BETWEEN_NEWS)
        return;
    self->told_at = now;
    fprintf(stderr,
            "mt_sched: shrinking: steps %u, preemptions %u, after %.0f s of at most %.0f.\n",
            self->best->steps, self->best->preemptions, now - self->start, self->seconds);
}

/* A step is dearer among many threads. */
static uint64_t cost_of_a_run(const struct shrinker *self, const struct result *result)
{
    uint64_t steps = (uint64_t)result->steps * (1 + result->threads / 4) + result->merged_steps;

    return steps + (mt_sched_forks_each_execution(self->search.subject) ? self->process_cost : 1);
}

/* Runs the strategy on the edited data until it finds the same failure, and frees it. */
static bool reproduces(struct shrinker *self, struct strategy *strategy, uint64_t runs)
{
    const struct result *result = self->search.plan.result;
    bool same = false;

    self->search.plan.strategy = strategy;
    self->search.first_number = 0;
    for (unsigned attempt = 0; attempt < 4 && runs && !same; attempt++) {
        self->search.max_runs = runs;

        struct tally tally = mt_sched_search(&self->search);

        tell_progress(self);
        self->spent += self->process_cost + tally.runs * cost_of_a_run(self, result);
        self->search.first_number += tally.runs;
        runs = result->failure.kind ? runs - tally.runs : 0;
        same = result->failure.kind && result->failure.signature == self->best->failure.signature;
    }
    strategy_free(strategy);
    return same;
}

static bool improves(struct shrinker *self, struct strategy *strategy, uint64_t runs)
{
    if (!reproduces(self, strategy, runs) || !is_simpler(self->search.plan.result, self->best))
        return false;
    result_copy(self->best, self->search.plan.result);
    return true;
}

static struct schedule *start_edit(struct shrinker *self)
{
    schedule_copy(self->edited, &self->best->schedule);
    self->edited->turn_count = self->best->settled_turns;
    self->edited->data_count = data_in_use(self->edited);
    return self->edited;
}

/* As many runs as is reasonable for executions of this length. */
static uint64_t affordable(const struct shrinker *self, uint64_t runs)
{
    uint64_t most = 1 + BUDGET / 20 / cost_of_a_run(self, self->best);

    return runs < most ? runs : most;
}

/* ---- The program: a smaller one needs a schedule of its own, so look near the old one ---- */

static bool try_data(struct shrinker *self)
{
    return improves(self, mt_sched_nearby_strategy(self->edited, self->spent),
                    affordable(self, RUNS_NEAR_NEW_DATA));
}

static bool cut_data(struct shrinker *self, uint32_t start, uint32_t count)
{
    struct schedule *schedule = start_edit(self);

    if (start + count > schedule->data_count)
        return false;
    schedule->data_count -= count;
    memmove(schedule->data + start, schedule->data + start + count,
            (schedule->data_count - start) * sizeof *schedule->data);
    return try_data(self);
}

static bool lower_datum(struct shrinker *self, uint32_t index)
{
    uint32_t value = start_edit(self)->data[index];
    uint32_t lower[] = {0, value / 2, value - 1};

    for (unsigned i = 0; value && i < 3; i++) {
        start_edit(self)->data[index] = lower[i];
        if ((i == 0 || lower[i] != lower[i - 1]) && try_data(self))
            return true;
    }
    return false;
}

static bool shrink_data(struct shrinker *self)
{
    const struct schedule *best = &self->best->schedule;
    bool improved = false;

    for (uint32_t count = data_in_use(best); count && has_budget(self); count /= 2)
        while (count <= data_in_use(best) && cut_data(self, data_in_use(best) - count, count))
            improved = true;
    for (uint32_t start = data_in_use(best); start-- && has_budget(self);)
        for (uint32_t count = LONGEST_DATA_CUT; count; count--)
            improved |= cut_data(self, start, count);
    for (uint32_t index = 0; index < data_in_use(best) && has_budget(self); index++)
        while (index < data_in_use(best) && lower_datum(self, index))
            improved = true;
    return improved;
}

/* ---- The schedule ---- */

static bool try_turns(struct shrinker *self)
{
    return improves(self, mt_sched_replay_strategy(self->edited, NULL), 1);
}

static void remove_turns(struct schedule *schedule, uint32_t start, uint32_t count)
{
    schedule->turn_count -= count;
    memmove(schedule->turns + start, schedule->turns + start + count,
            (schedule->turn_count - start) * sizeof *schedule->turns);
}

static bool cut_turns(struct shrinker *self, uint32_t start, uint32_t count)
{
    if (start + count > start_edit(self)->turn_count)
        return false;
    remove_turns(self->edited, start, count);
    return try_turns(self);
}

static bool drop_thread(struct shrinker *self, unsigned thread)
{
    struct schedule *schedule = start_edit(self);
    uint32_t count = schedule->turn_count;

    schedule->turn_count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (schedule->turns[i].thread != thread)
            schedule->turns[schedule->turn_count++] = schedule->turns[i];
    return schedule->turn_count < count && try_turns(self);
}

static bool drop_answer(struct shrinker *self, uint32_t index)
{
    struct turn *turn = &start_edit(self)->turns[index];

    if (index >= self->edited->turn_count || !turn->answer)
        return false;
    turn->answer = 0;
    return try_turns(self);
}

/* Makes one turn of a turn and its thread's next, in the place of either. */
static bool merge_turns(struct shrinker *self, uint32_t first, bool early)
{
    struct schedule *schedule = start_edit(self);
    struct turn *turns = schedule->turns;
    uint32_t second = first + 1;

    while (second < schedule->turn_count && turns[second].thread != turns[first].thread)
        second++;
    if (second >= schedule->turn_count || turns[first].answer)
        return false;
    turns[second].steps += turns[first].steps;
    turns[first] = turns[second];
    remove_turns(schedule, early ? second : first, 1);
    return try_turns(self);
}

static bool shrink_turns(struct shrinker *self)
{
    const struct result *best = self->best;
    bool improved = false;

    for (uint32_t count = best->settled_turns; count && has_budget(self); count /= 2)
        for (uint32_t end = best->settled_turns; end >= count && has_budget(self); end -= count)
            improved |= cut_turns(self, end - count, count);
    for (unsigned thread = 1; thread < MAX_THREADS && has_budget(self); thread++)
        improved |= drop_thread(self, thread);
    for (uint32_t i = 0; i < best->settled_turns && has_budget(self); i++)
        while (drop_answer(self, i) || merge_turns(self, i, true) || merge_turns(self, i, false))
            improved = true;
    return improved;
}

/* Edits can get stuck far from the simplest schedule, which a bounded search finds directly. */
static void search_fewer_preemptions(struct shrinker *self)
{
    for (uint32_t bound = 0; bound <= MOST_PREEMPTIONS_SEARCHED && has_budget(self); bound++) {
        struct exhaustive_bounds bounds = {.preemptions = bound, .retries = 1, .reduce = true};

        start_edit(self);
        if (bound < self->best->preemptions + self->best->stale_reads &&
            improves(self, mt_sched_exhaustive_strategy(&bounds),
                     affordable(self, RUNS_FOR_EACH_BOUND)))
            return;
    }
}

static void run_passes(struct shrinker *self)
{
    while (shrink_data(self))
        continue;
    while (shrink_turns(self))
        continue;
    search_fewer_preemptions(self);
    while (shrink_turns(self))
        continue;
}

static bool replays(struct shrinker *self)
{
    return reproduces(self, mt_sched_replay_strategy(start_edit(self), NULL), 1);
}

void mt_sched_shrink(const struct search *search, double seconds)
{
    struct result *result = search->plan.result;
    struct shrinker self = {.search = *search,
                            .best = mt_sched_map(sizeof *self.best),
                            .original = mt_sched_map(sizeof *self.original),
                            .edited = mt_sched_map(sizeof *self.edited),
                            .start = mt_sched_seconds(),
                            .seconds = seconds};
    struct settings *settings = &self.search.plan.settings;

    self.process_cost = COST_OF_A_PROCESS + (uint64_t)COST_OF_ITS_THREAD * result->threads;
    result_copy(self.original, result);
    result_copy(self.best, result);
    self.search.plan.data_from = self.edited;
    self.search.output = DISCARD_OUTPUT;
    self.search.max_seconds = SECONDS_BETWEEN_NEWS;
    self.search.cutoff = self.start + seconds;
    self.told_at = self.start;

    /* Call a hang early while trying things, and make sure of it at the end. */
    if (settings->patience > HURRIED_PATIENCE) {
        settings->patience = HURRIED_PATIENCE;
        if (replays(&self))
            result_copy(self.best, result);
        else
            settings->patience = search->plan.settings.patience;
    }
    run_passes(&self);
    mt_sched_forget_interrupt();

    bool was_hurried = settings->patience != search->plan.settings.patience &&
                       self.best->digest != self.original->digest;
    *settings = search->plan.settings;
    self.search.cutoff = 0;
    if (!was_hurried)
        result_copy(result, self.best);
    else if (!replays(&self))
        result_copy(result, self.original);

    mt_sched_unmap(self.best, sizeof *self.best);
    mt_sched_unmap(self.original, sizeof *self.original);
    mt_sched_unmap(self.edited, sizeof *self.edited);
}
