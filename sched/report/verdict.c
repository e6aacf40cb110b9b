#include "sched/report/verdict.h"

#include <stdio.h>

#include "sched/base/fiber.h"
#include "sched/core/trace.h"
#include "sched/memory/shadow.h"
#include "sched/report/backtraces.h"
#include "sched/report/objects.h"
#include "sched/report/rows.h"

enum {
    STACK_FOR_LIBDW = 16 << 20,
    MAX_SHOWN_STACKS = 2 * MAX_THREADS,
    MAX_DESCRIBED_OBJECTS = 4
};

struct line {
    struct line *next;
    const struct mention *draft;
    char plain[512];
};

static struct account {
    const struct execution *execution;
    struct failure *failure;
    struct trace *trace;
    const struct thread *running;
    struct position at;
    struct line *lines; /* the verdict, and then the details */
    const struct stack *stacks[MAX_THREADS];
    struct thread_set spoken_of;
    unsigned shown_count;
    struct shown {
        const struct backtrace *backtrace;
        unsigned thread;
    } shown[MAX_SHOWN_STACKS];
} *account;

#define FOR_EACH_MENTION(each, line) \
    for (const struct mention *(each) = (line)->draft; each; (each) = (each)->next)

/* ---- The details ---- */

static void add_line(const char *indent, const char *text)
{
    static const char cut[] = "(and more)\n";
    char *details = account->failure->details;
    size_t used = strlen(details), room = sizeof account->failure->details - used;

    if (strlen(indent) + strlen(text) + sizeof "\n" + sizeof cut < room)
        snprintf(details + used, room, "%s%s\n", indent, text);
    else if (room > sizeof cut && !strstr(details, cut))
        memcpy(details + used, cut, sizeof cut);
}

static void add_indented(const char *text)
{
    add_line("  ", text);
}

static const struct backtrace *backtrace_of(const struct stack *stack, struct position at)
{
    struct backtrace *backtrace = arena_allocate(sizeof *backtrace);

    mt_sched_backtrace(backtrace, stack, at);
    return backtrace;
}

static bool are_alike(const struct backtrace *a, const struct backtrace *b)
{
    return a->count == b->count && (a->count || same_position(a->at, b->at)) &&
           memcmp((void *)a->frames, (void *)b->frames, a->count * sizeof *a->frames) == 0;
}

/* Says the caption first, if there is one. A crowd of threads with one stack shows it twice. */
static void add_stack(const char *caption, unsigned thread, const struct backtrace *backtrace)
{
    const struct shown *first = NULL;
    unsigned alike = 0;

    if (!backtrace->count && !backtrace->at.file)
        return;
    if (caption)
        add_line("", caption);
    for (unsigned i = account->shown_count; i--;) {
        if (are_alike(account->shown[i].backtrace, backtrace)) {
            first = &account->shown[i];
            alike++;
        }
    }
    if (alike > 1) {
        add_indented(mt_sched_format("(the same stack as T%u's)", first->thread));
        return;
    }
    if (account->shown_count < MAX_SHOWN_STACKS)
        account->shown[account->shown_count++] = (struct shown){backtrace, thread};
    mt_sched_backtrace_lines(backtrace, 0, add_indented);
}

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
        return mt_sched_users_place(backtrace_of(stack_through(mention->at), mention->at));
    if (mention->kind == MENTION_MOMENT)
        return mt_sched_users_place(backtrace_of(stack_at(mention->moment), mention->moment->at));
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
        add_stack(
            mt_sched_format("T%u held %s then, and took it here:", thread, name_at(each->lock)),
            thread, backtrace_of(each->stack, each->at));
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
    set_add(&account->spoken_of, moment->thread);
    add_stack(has_caption ? caption : NULL, moment->thread,
              backtrace_of(stack_at(moment), moment->at));
    if (holds && account->failure->kind == FAILURE_RACE)
        add_holds(moment->thread, holds);
    if (touch || (!moment->verb && !is_hang(account->failure->kind)))
        mt_sched_cite_row(account->trace, moment->thread, touch ? touch->callers_at : moment->at,
                          touch ? touch->step : UINT32_MAX);
}

static bool is_shown_in_details(const struct occasion *moment)
{
    for (const struct line *line = account->lines->next; line; line = line->next)
        FOR_EACH_MENTION (other, line)
            if (other->kind == MENTION_MOMENT && other->moment->thread == moment->thread &&
                !other->moment->verb == !moment->verb && other->moment->address == moment->address)
                return true;
    return false;
}

static bool speaks_of_the_present(void)
{
    for (const struct line *line = account->lines; line; line = line->next)
        FOR_EACH_MENTION (mention, line)
            if (mention->kind == MENTION_MOMENT && !mention->moment->verb)
                return true;
    return false;
}

static void add_moments(void)
{
    const struct thread *running = account->running;

    if (running && !running->finished && !speaks_of_the_present())
        add_moment(&(struct occasion){running->id, callers_position(running, account->at)}, true);
    FOR_EACH_MENTION (mention, account->lines)
        if (mention->kind == MENTION_MOMENT && !is_shown_in_details(mention->moment))
            add_moment(mention->moment, true);

    for (const struct line *line = account->lines->next; line; line = line->next) {
        unsigned count = 0;

        add_line("", mt_sched_redraft(line->draft, line->plain, best_words));
        FOR_EACH_MENTION (mention, line)
            if (mention->kind == MENTION_MOMENT)
                add_moment(mention->moment, count++);
    }
}

/* ---- Where objects and threads come from ---- */

static bool is_in_block(const struct touch *touch, const void *address)
{
    return touch->kind != TOUCH_USE && ((uintptr_t)address - touch->address < touch->size ||
                                        (uintptr_t)address == touch->address);
}

static bool allocates_block(const struct touch *touch, const void *address)
{
    return touch->kind == TOUCH_ALLOCATION && is_in_block(touch, address);
}

static void add_event(const struct touch *touch, const char *verb)
{
    const struct backtrace *backtrace = backtrace_of(touch->stack, touch->at);

    /* It may be one side of the race. */
    for (unsigned i = 0; account->failure->kind == FAILURE_RACE && i < account->shown_count; i++)
        if (account->shown[i].thread == touch->thread &&
            are_alike(account->shown[i].backtrace, backtrace))
            return;
    set_add(&account->spoken_of, touch->thread);
    add_stack(mt_sched_format("T%u %s %s here, after step %u:", touch->thread, verb,
                              mt_sched_name_of((void *)touch->address), touch->step),
              touch->thread, backtrace);
}

static void add_life_of_block(const void *address)
{
    const struct touch *latest = mt_sched_find_touch(is_in_block, address);
    const struct touch *allocation = mt_sched_find_touch(allocates_block, address);

    if (latest && latest->kind == TOUCH_FREE && account->failure->kind != FAILURE_RACE) {
        /* A long lead-in uses addresses again, and these may be of an earlier block. */
        if (!mt_sched_is_freed(address))
            return;
        mt_sched_cite_row(account->trace, latest->thread, latest->callers_at, latest->step);
        add_event(latest, "freed");
    }
    if (allocation)
        add_event(allocation, "allocated");
}

static void add_objects(void)
{
    uintptr_t described[MAX_DESCRIBED_OBJECTS];
    unsigned count = 0;

    for (const struct line *line = account->lines; line; line = line->next) {
        FOR_EACH_MENTION (mention, line) {
            uintptr_t whole = 0;
            const char *description =
                mention->address ? mt_sched_describe_object(mention, &whole) : NULL;
            unsigned i = 0;

            whole = whole ?: mention->address;
            while (i < count && described[i] != whole)
                i++;
            if (!whole || i < count || count == MAX_DESCRIBED_OBJECTS)
                continue;
            described[count++] = whole;
            if (description)
                add_line("", mt_sched_format("%s.", description));
            add_life_of_block((const void *)whole);
        }
    }
}

static void add_starts(void)
{
    struct thread_set left = account->spoken_of;

    set_remove(&left, 0);
    while (!set_is_empty(left)) {
        const struct doings *first = mt_sched_doings(set_nth(&left, 0));
        const struct backtrace *backtrace = backtrace_of(first->started_by, first->started_at);
        const struct thread_set candidates = left;
        const char *names = "";

        FOR_EACH_THREAD (id, &candidates) {
            const struct doings *each = mt_sched_doings(id);

            if (each->parent == first->parent &&
                are_alike(backtrace_of(each->started_by, each->started_at), backtrace)) {
                names = mt_sched_format("%.400s%sT%u", names, *names ? ", " : "", id);
                set_remove(&left, id);
            }
        }
        add_stack(mt_sched_format("T%u started %s here:", first->parent, names), first->parent,
                  backtrace);
    }
}

/* ---- The whole ---- */

static void explain(void *unused)
{
    struct failure *failure = account->failure;

    mt_sched_learn_types();
    snprintf(failure->verdict, sizeof failure->verdict, "%s",
             mt_sched_redraft(account->lines->draft, account->lines->plain, best_words));
    failure->details[0] = '\0';
    add_moments();
    add_objects();
    add_starts();
    if (mt_sched_why_no_lines())
        add_line("", mt_sched_why_no_lines());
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
    for (const struct line *line = account->lines; line; line = line->next)
        FOR_EACH_MENTION (mention, line)
            focus_on(focus, mention->address);
    if (focus->address_count)
        return;
    for (unsigned id = 0; id < account->execution->view.thread_count; id++) {
        const struct thread *thread = account->execution->view.threads[id];
        bool is_suspect =
            is_hang(account->failure->kind) ? !thread->finished : thread == account->running;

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
    *account = (struct account){execution, failure, trace, running, at};
    if (trace)
        mt_sched_stacks_spare_no_time();

    /* Plain words first, which are there even if the process does not live through the rest. */
    for (struct line **link = &account->lines; statement; statement = statement->next) {
        struct line *line = *link = arena_zeroed(sizeof *line);

        line->draft = mt_sched_draft(statement->line, line->plain, sizeof line->plain);
        if (line == account->lines)
            snprintf(failure->verdict, sizeof failure->verdict, "%s", line->plain);
        else
            add_line("", line->plain);
        link = &line->next;
    }
    if (trace)
        choose_next_focus(&trace->next_focus);
    if (trace && trace->is_for_a_report)
        explain_on_a_large_stack();
}
