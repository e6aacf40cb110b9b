#include "sched/search/rounds.h"

#include <inttypes.h>

#include "sched/base/pages.h"
#include "sched/search/conclude.h"

enum {
    MOST_FAILURES = 100
};

#define LAST_MOMENT 1e-6 /* a budget of 0 would be no limit */

static void run_round(struct rounds *self)
{
    struct search *search = self->search;
    struct search stint = *search;

    stint.before.runs = self->total.runs;
    stint.before.seconds = self->total.seconds;
    if (self->stint && (!stint.max_runs || self->stint < stint.max_runs))
        stint.max_runs = self->stint;

    struct tally tally = mt_sched_search(&stint);
    if (search->max_seconds > 0)
        search->max_seconds =
            tally.seconds < search->max_seconds ? search->max_seconds - tally.seconds : LAST_MOMENT;
    self->total.first_passed |= !self->total.runs && tally.first_passed;
    self->total.runs += tally.runs;
    self->total.seconds += tally.seconds;
    self->total.omissions |= tally.omissions;
    self->total.exhausted = tally.exhausted;
    self->last_runs = tally.runs;
}

static void add_site(struct sites_in_order *sites, uint64_t site)
{
    if (!sites_add(sites, site))
        mt_sched_give_up("races that are let pass lie at over %d places; try races=0", MAX_SITES);
}

static void start_again(struct rounds *self)
{
    if (self->keeps_strategies && self->total.runs > self->search->job_count) {
        self->search->first_number += self->last_runs * self->search->job_count;
    } else {
        self->restart(self);
        self->search->first_number = 0;
    }
    self->total.first_passed = false; /* the new first one may be another */
}

void mt_sched_run_rounds(struct rounds *self)
{
    const struct result *result = self->search->plan.result;

    self->search->learns_switch_points = true;
    for (;; start_again(self)) {
        run_round(self);
        if (result->failure.kind != FAILURE_LIMIT || !result->new_site_count)
            return;
        for (unsigned i = 0; i < result->new_site_count; i++)
            add_site(&self->driver->known_races->switch_points, result->new_sites[i]);
    }
}

bool mt_sched_move_on(struct rounds *self)
{
    struct search *search = self->search;

    if (search->max_seconds > 0 && search->max_seconds <= LAST_MOMENT)
        return false;
    if (search->max_runs && self->last_runs >= search->max_runs)
        return false;
    search->max_runs -= search->max_runs ? self->last_runs : 0;
    search->first_number += self->last_runs * search->job_count;
    return true;
}

/* ---- Going on after a failure ---- */

struct failures {
    unsigned count;
    uint64_t keys[MOST_FAILURES];
    struct failure each[MOST_FAILURES];
};

/* Races are told apart by both of their places. */
static uint64_t key_of(const struct result *result)
{
    return result->failure.kind == FAILURE_RACE ? result->racing_pair : result->failure.signature;
}

static bool is_new(const struct failures *found, uint64_t key)
{
    for (unsigned i = 0; i < found->count; i++)
        if (found->keys[i] == key)
            return false;
    return true;
}

/* Returns false if the failure did not repeat. */
static bool report(struct rounds *self, struct failures *found)
{
    const struct result *result = self->search->plan.result;

    fprintf(stderr, "%smt_sched: execution %" PRIu64 " failed, after %.2f s.\n",
            found->count ? "\n" : "", self->total.runs, self->total.seconds);
    if (mt_sched_conclude(self->driver, self->driver->options->shrink != 0, NULL) != STATUS_FAILED)
        return false;
    found->keys[found->count] = key_of(result);
    found->each[found->count++] = result->failure;

    /* Or it would hide all that comes after it. */
    if (result->failure.kind == FAILURE_RACE) {
        add_site(&self->driver->known_races->reported, result->racing_pair);
        start_again(self);
    }
    return true;
}

static void list(const struct rounds *self, const struct failures *found)
{
    fprintf(stderr, "\nmt_sched: %u distinct failure%s in %" PRIu64 " execution%s (%.2f s).\n",
            found->count, found->count == 1 ? "" : "s", self->total.runs,
            self->total.runs == 1 ? "" : "s", self->total.seconds);
    for (unsigned i = 0; i < found->count; i++)
        fprintf(stderr, "%3u. %s: %s\n", i + 1, mt_sched_failure_heading(found->each[i].kind),
                found->each[i].verdict);
    fputs("Each has its report and its replay above. They may hide others.\n", stderr);
}

enum exit_status mt_sched_keep_going(struct rounds *self)
{
    struct failures *found = mt_sched_map(sizeof *found);
    const struct result *result = self->search->plan.result;

    for (; failure_is_verdict(result->failure.kind); mt_sched_run_rounds(self)) {
        if (is_new(found, key_of(result)) && !report(self, found))
            break;
        if (found->count == MOST_FAILURES || !mt_sched_move_on(self))
            break;
    }
    if (result->failure.kind >= FAILURE_LIMIT && result->failure.kind != FAILURE_NONDETERMINISTIC)
        mt_sched_conclude(self->driver, false, NULL);
    if (!found->count)
        return STATUS_NO_VERDICT;
    list(self, found);
    return STATUS_FAILED;
}
