#include "sched/memory/choices.h"

#include "sched/memory/fences.h"
#include "sched/memory/seq_cst.h"

enum {
    MOST_SPURIOUS_FAILURES = 3 /* in a row, for one thread */
};

static struct reach reach_of(struct thread *self, const struct location *location, int order)
{
    bool as_executed = settings_of(self)->rules_version == 1;
    struct reach reach = {location->count - 1U, false};

    if (!settings_of(self)->weak_memory)
        return reach;
    for (;; reach.oldest--) {
        const struct store *store = location->stores[reach.oldest];

        if (known_to(&self->clock, store) ||
            (as_executed && mt_sched_precedes_as_executed(self, store, order)))
            break;
        if (!reach.oldest) {
            reach.clipped = location->clipped;
            break;
        }
    }
    return mt_sched_seq_cst_log ? mt_sched_seq_cst_reach(self, location, order, reach) : reach;
}

/* The answers after the first are stores, from the latest back. Returns the one chosen, or 0. */
static unsigned ask(struct question *question, const struct location *location,
                    const unsigned *indices)
{
    unsigned newest = 0;

    for (unsigned i = 1; i < location->count; i++)
        newest = location->stores[i]->step > location->stores[newest]->step ? i : newest;
    question->newest_step = location->stores[newest]->step;
    question->count_from_newest = 1;
    while (question->count_from_newest < question->count &&
           indices[question->count_from_newest] >= newest)
        question->count_from_newest++;
    return mt_sched_ask(question);
}

unsigned mt_sched_ask_for_store(struct thread *self, const struct atomic *access,
                                const struct location *location)
{
    struct store *const *stores = location->stores;
    unsigned indices[KEPT_STORES] = {location->count - 1U};
    struct reach writing = reach_of(self, location, access->order), reading = writing;

    /* A compare-exchange that fails has its failure order, which may let it see further back. */
    if (access->kind == MT_SCHED_COMPARE_EXCHANGE_ && access->failure_order != access->order) {
        reading = reach_of(self, location, access->failure_order);
        if (settings_of(self)->rules_version == 1 && writing.oldest < reading.oldest)
            writing = reading;
    }

    bool may_only_read =
        access->kind == MT_SCHED_LOAD_ || access->kind == MT_SCHED_COMPARE_EXCHANGE_;
    bool may_write_further = writing.clipped && (writing.oldest || location->clipped_gap);
    struct question question = {.asker = self,
                                .kind = QUESTION_STORE,
                                .count = 1,
                                .clipped = may_write_further || (may_only_read && reading.clipped)};
    for (unsigned i = indices[0]; i--;)
        if (writes_over(access, stores[i]->value) ? i >= writing.oldest && !stores[i + 1]->is_update
                                                  : i >= reading.oldest)
            indices[question.count++] = i;
    if (question.count == 1) { /* no strategy will hear of it */
        self->execution->plan.result->omissions |= question.clipped ? OMITS_OLD_STORES : 0;
        return indices[0];
    }
    return indices[ask(&question, location, indices)];
}

bool mt_sched_fails_spuriously(struct thread *self, const struct atomic *access,
                               const struct location *location, unsigned *index)
{
    unsigned indices[1 + KEPT_STORES] = {0}, answer = 0;

    if (settings_of(self)->spurious_wake_ups && settings_of(self)->rules_version > 1 &&
        self->spurious_failures < MOST_SPURIOUS_FAILURES) {
        struct reach reach = reach_of(self, location, access->failure_order);
        struct question question = {.asker = self, .kind = QUESTION_SPURIOUS, .count = 1};

        for (unsigned i = location->count; i-- > reach.oldest;)
            if (location->stores[i]->value == access->expected)
                indices[question.count++] = i;
        answer = ask(&question, location, indices);
    }
    self->spurious_failures = answer ? self->spurious_failures + 1 : 0;
    *index = indices[answer];
    return answer;
}
