#include "sched/report/verdict.h"

#include <stdio.h>

#include "sched/base/fiber.h"
#include "sched/core/trace.h"
#include "sched/report/objects.h"
#include "sched/report/origins.h"
#include "sched/report/rows.h"

enum {
    STACK_FOR_LIBDW = 16 << 20
};

static struct account {
    const struct execution *execution;
    struct trace *trace;
    const struct thread *running;
    struct position at;
    struct sentence *sentences; /* the verdict, and then the details */
    const struct stack *stacks[MAX_THREADS];
    struct details details;
} *account;

/* ---- Moments ---- */

static bool is_that_moment(const struct touch *touch, const void *context)
{
    const struct occasion *moment = context;

    return touch->thread == moment->thread &&
           (uintptr_t)moment->address - touch->address < touch->size &&
           (same_position(touch->at, moment->at) || same_position(touch->callers_at, moment->at));
}

static const struct touch *touch_of(const struct occasion *moment)
{
    return moment->verb ? mt_sched_find_touch(is_that_moment, moment) : NULL;
}

static const struct stack *stack_at(const struct occasion *moment)
{
    const struct holds *holds = &mt_sched_doings(moment->thread)->holds;
    const struct touch *touch = touch_of(moment);

    if (!moment->verb)
        return account->stacks[moment->thread];
    for (unsigned i = 0; i < holds->count; i++)
        if (holds->each[i].lock == (uintptr_t)moment->address &&
            same_position(holds->each[i].at, moment->at))
            return holds->each[i].stack;
    return touch ? touch->stack : NULL;
}

static bool is_at(const struct touch *touch, const void *at)
{
    return same_position(touch->at, *(const struct position *)at);
}

/* A bare position is most likely that of the failing thread, or else of the latest touch there. */
static const struct stack *stack_through(struct position at)
{
    const struct stack *own = account->running ? account->stacks[account->running->id] : NULL;
    const struct touch *touch = mt_sched_find_touch(is_at, &at);

    if (mt_sched_stack_passes(own, at) || (!touch && same_position(at, account->at) && at.file))
        return own;
    return touch ? touch->stack : NULL;
}

static const char *best_words(const struct mention *mention)
{
    if (mention->kind == MENTION_PLACE)
        return mt_sched_users_place(mt_sched_backtrace_of(stack_through(mention->at), mention->at));
    if (mention->kind == MENTION_MOMENT)
        return mt_sched_users_place(
            mt_sched_backtrace_of(stack_at(mention->moment), mention->moment->at));
    return mt_sched_best_name(mention);
}

static const char *name_at(uintptr_t address)
{
    char plain[160];
    const struct mention *draft =
        mt_sched_draft(PHRASE("{}", LOCATION(address)), plain, sizeof plain);

    return mt_sched_redraft(draft, plain, best_words);
}

static void add_holds(unsigned thread, const struct holds *holds)
{
    for (const struct hold *each = holds->each; each < holds->each + holds->count; each++)
        mt_sched_add_stack(
            &account->details,
            mt_sched_format("T%u held %s then, and took it here:", thread, name_at(each->lock)),
            thread, mt_sched_backtrace_of(each->stack, each->at));
}

static bool is_hang(enum failure_kind kind)
{
    return kind == FAILURE_DEADLOCK || kind == FAILURE_NEVER_RELEASED || kind == FAILURE_LIVELOCK ||
           kind == FAILURE_LIMIT;
}

static void add_moment(const struct occasion *moment, bool has_caption)
{
    const struct touch *touch = touch_of(moment);
    const char *caption = mt_sched_format("T%u is here:", moment->thread);
    const struct holds *holds = touch ? touch->holds : NULL;

    if (moment->verb) {
        caption = mt_sched_format("T%u %s %s here:", moment->thread, moment->verb,
                                  name_at((uintptr_t)moment->address));
    } else {
        holds = &mt_sched_doings(moment->thread)->holds;
    }
    set_add(&account->details.spoken_of, moment->thread);
    mt_sched_add_stack(&account->details, has_caption ? caption : NULL, moment->thread,
                       mt_sched_backtrace_of(stack_at(moment), moment->at));
    if (holds && account->details.failure->kind == FAILURE_RACE)
        add_holds(moment->thread, holds);
    if (touch || (!moment->verb && !is_hang(account->details.failure->kind)))
        mt_sched_cite_row(account->trace, moment->thread, touch ? touch->callers_at : moment->at,
                          touch ? touch->step : UINT32_MAX);
}

static bool is_shown_in_details(const struct occasion *moment)
{
    for (const struct sentence *sentence = account->sentences->next; sentence;
         sentence = sentence->next)
        FOR_EACH_MENTION (other, sentence)
            if (other->kind == MENTION_MOMENT && other->moment->thread == moment->thread &&
                !other->moment->verb == !moment->verb && other->moment->address == moment->address)
                return true;
    return false;
}

static bool speaks_of_the_present(void)
{
    for (const struct sentence *sentence = account->sentences; sentence; sentence = sentence->next)
        FOR_EACH_MENTION (mention, sentence)
            if (mention->kind == MENTION_MOMENT && !mention->moment->verb)
                return true;
    return false;
}

static void add_moments(void)
{
    const struct thread *running = account->running;

    if (running && !running->finished && !speaks_of_the_present())
        add_moment(&(struct occasion){running->id, callers_position(running, account->at)}, true);
    FOR_EACH_MENTION (mention, account->sentences)
        if (mention->kind == MENTION_MOMENT && !is_shown_in_details(mention->moment))
            add_moment(mention->moment, true);

    for (const struct sentence *sentence = account->sentences->next; sentence;
         sentence = sentence->next) {
        unsigned count = 0;

        mt_sched_add_detail(&account->details,
                            mt_sched_redraft(sentence->draft, sentence->plain, best_words));
        FOR_EACH_MENTION (mention, sentence)
            if (mention->kind == MENTION_MOMENT)
                add_moment(mention->moment, count++);
    }
}

/* ---- The whole ---- */

static void explain(void *unused)
{
    struct failure *failure = account->details.failure;

    mt_sched_learn_types();
    snprintf(failure->verdict, sizeof failure->verdict, "%s",
             mt_sched_redraft(account->sentences->draft, account->sentences->plain, best_words));
    failure->details[0] = '\0';
    add_moments();
    mt_sched_add_objects(&account->details, account->sentences, account->trace);
    mt_sched_add_starts(&account->details);
    if (mt_sched_why_no_lines())
        mt_sched_add_detail(&account->details, mt_sched_why_no_lines());
    mt_sched_finish_rows(account->trace, best_words);
}

static void explain_on_a_large_stack(void)
{
    const struct execution *execution = account->execution;
    void (*switching)(const struct thread *to) = execution->plan.front_end->switching;
    struct fiber fiber;

    mt_sched_take_last_scenes(execution);
    for (unsigned id = 0; id < execution->view.thread_count; id++)
        account->stacks[id] = mt_sched_stack_of(execution->view.threads[id], 0);

    /* The loader knows only the thread-local variables that the process began with. */
    if (switching)
        switching(NULL);
    mt_sched_fiber_create(&fiber, NULL, mt_sched_map_stack(STACK_FOR_LIBDW), STACK_FOR_LIBDW);
    mt_sched_fiber_visit(&fiber, explain, NULL);
    if (switching)
        switching(account->running);
}

static void focus_on(struct focus *focus, uintptr_t address)
{
    for (unsigned i = 0; i < focus->address_count; i++)
        if (focus->addresses[i] == address)
            return;
    if (address && focus->address_count < MAX_FOCUS_ADDRESSES)
        focus->addresses[focus->address_count++] = address;
}

static void choose_next_focus(struct focus *focus)
{
    for (const struct sentence *sentence = account->sentences; sentence; sentence = sentence->next)
        FOR_EACH_MENTION (mention, sentence)
            focus_on(focus, mention->address);
    if (focus->address_count)
        return;
    for (unsigned id = 0; id < account->execution->view.thread_count; id++) {
        const struct thread *thread = account->execution->view.threads[id];
        bool is_suspect = is_hang(account->details.failure->kind) ? !thread->finished
                                                                  : thread == account->running;

        for (unsigned i = 0; is_suspect && i < RECENT_ADDRESSES; i++)
            focus_on(focus, mt_sched_doings(id)->recent[i]);
    }
}

void mt_sched_word_failure(const struct execution *execution, const struct thread *running,
                           struct position at, const struct statement *statement)
{
    struct failure *failure = &execution->plan.result->failure;
    struct trace *trace = execution->plan.trace;

    account = arena_allocate(sizeof *account);
    *account = (struct account){execution, trace, running, at, .details.failure = failure};
    if (trace)
        mt_sched_stacks_spare_no_time();

    /* Plain words first, which are there even if the process does not live through the rest. */
    for (struct sentence **link = &account->sentences; statement; statement = statement->next) {
        struct sentence *sentence = *link = arena_zeroed(sizeof *sentence);

        sentence->draft = mt_sched_draft(statement->line, sentence->plain, sizeof sentence->plain);
        if (sentence == account->sentences)
            snprintf(failure->verdict, sizeof failure->verdict, "%s", sentence->plain);
        else
            mt_sched_add_detail(&account->details, sentence->plain);
        link = &sentence->next;
    }
    if (trace)
        choose_next_focus(&trace->next_focus);
    if (trace && trace->is_for_a_report)
        explain_on_a_large_stack();
}
