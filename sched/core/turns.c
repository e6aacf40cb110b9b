#include "sched/core/turns.h"

#include "sched/base/hash.h"
#include "sched/core/current.h"
#include "sched/core/failure.h"
#include "sched/core/progress.h"
#include "sched/core/trace.h"

/* Replay files leave out what the fair default would do, so it must never change. */
enum {
    QUANTUM = 997, /* a prime, so that a short loop is not always stopped at the same point */
    ALWAYS_KEPT_TURNS = 64 /* a short schedule reads better whole */
};

static struct execution *const execution = &mt_sched_execution;
static const struct plan *const plan = &mt_sched_execution.plan;
static struct view *const view = &mt_sched_execution.view;

static struct {
    /* Whose pending step can block: until a memory access, or until a step of another kind. */
    struct thread_set watching, guarded;
    void (*find_open)(struct thread_set *threads); /* of those watching; NULL if there are none */
    bool after_memory_access; /* which opens no guard; but a spin can end an exact sleep */
    uint32_t run_length;      /* of the thread that ran last */
    uint32_t next_review;     /* the step at which to look at limits and progress again */
    struct turn *turn;        /* the one being recorded, or NULL */
    struct turn discarded;    /* stands in for it once the schedule is full */
} turns;

void mt_sched_turns_reset(void)
{
    memset(&turns, 0, sizeof turns);
}

void mt_sched_turns_hand_over(void)
{
    struct schedule *schedule = &plan->result->schedule;

    if (turns.turn)
        turns.turn = &schedule->turns[schedule->turn_count - 1];
    turns.next_review = plan->result->steps; /* the limits may differ */
}

/* Or a thread that has long waited might find its lock taken again whenever a quantum ends. */
static void end_quantum_for(const struct thread *woken)
{
    if (plan->result->steps - woken->last_step > QUANTUM)
        turns.run_length = QUANTUM;
}

static void check_guarded(void)
{
    FOR_EACH_THREAD (id, &turns.guarded) {
        struct thread *thread = view->threads[id];

        if (!thread->pending.guard->is_open(thread)) {
            set_remove(&view->runnable, id);
        } else if (!set_has(&view->runnable, id)) {
            set_add(&view->runnable, id);
            end_quantum_for(thread);
        }
    }
}

static void check_watching(void)
{
    struct thread_set open;

    turns.find_open(&open);
    open = set_and(open, turns.watching); /* one may have been interrupted */
    if (plan->result->steps > QUANTUM) {
        struct thread_set woken = set_minus(open, view->runnable);

        FOR_EACH_THREAD (id, &woken)
            end_quantum_for(view->threads[id]);
    }
    view->runnable = set_or(set_minus(view->runnable, turns.watching), open);
}

static void begin_wait(unsigned id, const struct guard *guard)
{
    set_add(guard->find_open ? &turns.watching : &turns.guarded, id);
    turns.find_open = guard->find_open ?: turns.find_open;
}

static void end_wait(unsigned id)
{
    set_remove(&turns.guarded, id);
    set_remove(&turns.watching, id);
    if (set_is_empty(turns.watching))
        turns.find_open = NULL;
}

void mt_sched_turns_unblock(unsigned id)
{
    end_wait(id);
    set_add(&view->runnable, id);
}

static void update_runnable(const struct thread *last)
{
    const struct guard *guard = last->finished ? NULL : last->pending.guard;

    if (guard)
        begin_wait(last->id, guard);
    if (turns.find_open)
        check_watching();
    if (guard || last->finished || !turns.after_memory_access || has_merged_steps(last)) {
        check_guarded();
        if (set_is_empty(view->runnable))
            plan->observers->fail_hang(execution, HANG_BLOCKED);
    }
}

static bool strategy_has_a_say(void)
{
    return !execution->progress.fair_only && plan->result->schedule.turn_count < MAX_TURNS;
}

static unsigned ask_for_thread(void)
{
    struct strategy *strategy = plan->strategy;
    bool must_continue = view->continuing != NO_THREAD &&
                         plan->result->preemptions >= plan->settings.max_preemptions;

    if (strategy_has_a_say() && !must_continue)
        return strategy->pick_thread(strategy, view, &view->runnable);

    struct thread_set only = set_of(fair_choice(view));
    return strategy->pick_thread(strategy, view, &only);
}

static void record_turn(unsigned id)
{
    struct result *result = plan->result;
    struct schedule *schedule = &result->schedule;

    if (!turns.turn || turns.turn->thread != id) {
        bool full = schedule->turn_count == MAX_TURNS;

        turns.turn = full ? &turns.discarded : &schedule->turns[schedule->turn_count++];
        *turns.turn = (struct turn){.thread = (uint16_t)id};
    }
    if (id != view->continuing) {
        turns.run_length = 0;
        result->preemptions += view->continuing != NO_THREAD;
    }
    if (schedule->turn_count <= ALWAYS_KEPT_TURNS || id != fair_choice(view))
        result->settled_turns = schedule->turn_count;
}

__attribute__((noinline)) static struct thread *choose_thread(void)
{
    unsigned id = ask_for_thread();

    if (id != view->continuing || !turns.turn)
        record_turn(id);
    return view->threads[id];
}

/* What is rare enough to keep off the path of an ordinary step. */
__attribute__((noinline)) static void review(void)
{
    const struct settings *settings = &plan->settings;
    uint32_t steps = plan->result->steps;

    if (steps && steps % PROGRESS_WINDOW == 0)
        mt_sched_review_progress(execution);
    if (steps >= settings->max_steps)
        plan->observers->fail_hang(execution, HANG_TOO_LONG);
    turns.next_review = steps - steps % PROGRESS_WINDOW + PROGRESS_WINDOW;
    if (turns.next_review > settings->max_steps)
        turns.next_review = settings->max_steps;
}

unsigned mt_sched_next_turn(struct thread *last)
{
    struct result *result = plan->result;

    update_runnable(last);
    if (result->steps == turns.next_review)
        review();

    bool can_continue =
        set_has(&view->runnable, last->id) && !thread_gives_way(last) && turns.run_length < QUANTUM;
    view->last = last->id;
    view->continuing = can_continue ? last->id : NO_THREAD;

    struct thread *next = last;
    if (can_continue && plan->strategy->steps_granted && turns.turn)
        plan->strategy->steps_granted--;
    else
        next = choose_thread();

    unsigned id = next->id;
    const struct event *event = &next->pending;
    turns.turn->steps++;
    turns.run_length++;
    turns.after_memory_access = event_accesses_memory(event) && !plan->settings.exact_sleeps;
    if (event->guard)
        end_wait(id);
    next->last_step = ++result->steps;
    next->enabled_by = 0;
    next->back_offs = (uint8_t)(next->back_offs << 1 | (event->kind == STEP_RETRY));

    uint64_t size = event->kind == STEP_FREE ? 0 : event->size; /* it depends on the allocator */
    uint64_t shape = id | event->kind << 8 | event->order << 16 | size << 24;
    result->digest = hash_mix(result->digest + 1, shape);
    if (plan->trace)
        mt_sched_trace_begin_step(execution, shape,
                                  view->continuing != NO_THREAD && id != view->continuing);
    return id;
}

static unsigned ask_for_data(const struct question *question)
{
    struct schedule *schedule = &plan->result->schedule;
    const struct schedule *given = plan->data_from;
    uint32_t index = schedule->data_count;
    unsigned answer;

    if (index == MAX_DATA)
        FAIL(FAILURE_LIMIT, NOWHERE, "An execution calls mt_sched_choose more than {} times.",
             MAX_DATA);
    if (given)
        answer = index < given->data_count ? given->data[index] % question->count : 0;
    else
        answer = plan->strategy->answer(plan->strategy, view, question);
    schedule->data[schedule->data_count++] = answer;
    plan->result->digest = hash_mix(plan->result->digest + 1, answer);
    return answer;
}

unsigned mt_sched_ask(const struct question *question)
{
    if (question->count < 2)
        return 0;
    if (plan->before_choice)
        plan->before_choice(question);
    if (question->kind == QUESTION_DATA)
        return ask_for_data(question);
    if (!strategy_has_a_say() || has_merged_steps(question->asker))
        return 0;

    unsigned answer = plan->strategy->answer(plan->strategy, view, question);
    if (answer) {
        turns.turn->question = (uint8_t)question->kind;
        turns.turn->answer = (uint8_t)answer;
        turns.turn = NULL;
        plan->result->settled_turns = plan->result->schedule.turn_count;
        plan->result->digest = hash_mix(plan->result->digest + 1, answer);
    }
    return answer;
}
