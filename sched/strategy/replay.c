#include "sched/strategy/strategies.h"

struct replay {
    struct strategy base;
    const struct schedule *schedule;
    const struct expectation *expected;
    uint32_t next_turn, steps_left;
    const struct turn *owed; /* the turn whose answer the step under way should ask for */
};

static bool begin(struct strategy *strategy)
{
    struct replay *self = (struct replay *)strategy;

    self->next_turn = self->steps_left = 0;
    self->owed = NULL;
    return true;
}

static void check_last_step(struct replay *self)
{
    const struct result *result = now.result;

    if (self->expected && self->owed)
        mt_sched_fail_as(FAILURE_DIVERGED, NOWHERE,
                         "At step %u T%u no longer has the choice that the schedule makes for it.",
                         result->steps, self->owed->thread);
    if (self->expected && result->steps == self->expected->steps &&
        result->digest != self->expected->digest)
        mt_sched_fail_as(FAILURE_DIVERGED, NOWHERE,
                         "By step %u the steps are not those that were recorded.", result->steps);
    self->owed = NULL;
}

static unsigned pick_thread(struct strategy *strategy, const struct thread_set *candidates)
{
    struct replay *self = (struct replay *)strategy;
    const struct schedule *schedule = self->schedule;

    check_last_step(self);
    while (self->steps_left || self->next_turn < schedule->turn_count) {
        if (!self->steps_left)
            self->steps_left = schedule->turns[self->next_turn++].steps;

        const struct turn *turn = &schedule->turns[self->next_turn - 1];
        if (set_has(candidates, turn->thread)) {
            self->owed = --self->steps_left == 0 && turn->answer ? turn : NULL;
            return turn->thread;
        }
        if (self->expected)
            mt_sched_fail_as(FAILURE_DIVERGED, NOWHERE,
                             "At step %u the schedule runs T%u, which cannot run.",
                             now.result->steps + 1, turn->thread);
        self->steps_left = 0;
    }
    return mt_sched_fair_choice();
}

static unsigned answer(struct strategy *strategy, const struct question *question)
{
    struct replay *self = (struct replay *)strategy;
    const struct turn *turn = self->owed;

    if (!turn || turn->question != question->kind || turn->answer >= question->count)
        return 0;
    self->owed = NULL;
    return turn->answer;
}

struct strategy *mt_sched_replay_strategy(const struct schedule *schedule,
                                          const struct expectation *expected)
{
    struct replay *self = strategy_new(
        sizeof *self,
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});

    self->schedule = schedule;
    self->expected = expected;
    return &self->base;
}
