#include "sched/strategy/strategies.h"

struct replay {
    struct strategy base;
    const struct schedule *schedule;
    const struct expectation *expected;
    uint32_t next_turn, steps_left;
    const struct turn *owed; /* the turn whose answer the step under way should ask for */
};

/* T0 has taken these steps alone, and had no question to answer but perhaps in the last. */
static void skip_lead_in(struct replay *self, uint32_t steps)
{
    const struct schedule *schedule = self->schedule;
    const struct turn *first = schedule->turns;

    if (!schedule->turn_count || first->thread != 0)
        return;
    self->next_turn = 1;
    self->steps_left = first->steps > steps ? first->steps - steps : 0;
    self->owed = first->steps == steps && first->answer ? first : NULL;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct replay *self = (struct replay *)strategy;

    self->next_turn = self->steps_left = 0;
    self->owed = NULL;
    if (view->result->steps)
        skip_lead_in(self, view->result->steps);
    return true;
}

static void check_last_step(struct replay *self, const struct view *view)
{
    const struct result *result = view->result;

    if (self->expected && self->owed)
        view->reject(FAILURE_DIVERGED,
                     mt_sched_format(
                         "At step %u T%u no longer has the choice that the schedule makes for it.",
                         result->steps, self->owed->thread));
    if (self->expected && result->steps == self->expected->steps &&
        result->digest != self->expected->digest)
        view->reject(FAILURE_DIVERGED,
                     mt_sched_format("By step %u the steps are not those that were recorded.",
                                     result->steps));
    self->owed = NULL;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct replay *self = (struct replay *)strategy;
    const struct schedule *schedule = self->schedule;

    check_last_step(self, view);
    while (self->steps_left || self->next_turn < schedule->turn_count) {
        if (!self->steps_left)
            self->steps_left = schedule->turns[self->next_turn++].steps;

        const struct turn *turn = &schedule->turns[self->next_turn - 1];
        if (set_has(candidates, turn->thread)) {
            self->owed = --self->steps_left == 0 && turn->answer ? turn : NULL;
            return turn->thread;
        }
        if (self->expected)
            view->reject(FAILURE_DIVERGED,
                         mt_sched_format("At step %u the schedule runs T%u, which cannot run.",
                                         view->result->steps + 1, turn->thread));
        self->steps_left = 0;
    }
    return fair_choice(view);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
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
