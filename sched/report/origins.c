#include "sched/report/origins.h"

#include "sched/memory/shadow.h"
#include "sched/report/objects.h"
#include "sched/report/rows.h"

enum {
    MAX_DESCRIBED_OBJECTS = 4
};

static bool is_in_block(const struct touch *touch, const void *address)
{
    return touch->kind != TOUCH_USE && ((uintptr_t)address - touch->address < touch->size ||
                                        (uintptr_t)address == touch->address);
}

static bool allocates_block(const struct touch *touch, const void *address)
{
    return touch->kind == TOUCH_ALLOCATION && is_in_block(touch, address);
}

static void add_event(struct details *details, const struct touch *touch, const char *verb)
{
    const struct backtrace *backtrace = mt_sched_backtrace_of(touch->stack, touch->at);

    /* It may be one side of the race. */
    if (details->failure->kind == FAILURE_RACE &&
        mt_sched_has_shown(details, touch->thread, backtrace))
        return;
    set_add(&details->spoken_of, touch->thread);
    mt_sched_add_stack(details,
                       mt_sched_format("T%u %s %s here, after step %u:", touch->thread, verb,
                                       mt_sched_name_of((void *)touch->address), touch->step),
                       touch->thread, backtrace);
}

static void add_life_of_block(struct details *details, struct trace *trace, const void *address)
{
    const struct touch *latest = mt_sched_find_touch(is_in_block, address);
    const struct touch *allocation = mt_sched_find_touch(allocates_block, address);

    if (latest && latest->kind == TOUCH_FREE && details->failure->kind != FAILURE_RACE) {
        /* A long lead-in uses addresses again, and these may be of an earlier block. */
        if (!mt_sched_is_freed(address))
            return;
        mt_sched_cite_row(trace, latest->thread, latest->callers_at, latest->step);
        add_event(details, latest, "freed");
    }
    if (allocation)
        add_event(details, allocation, "allocated");
}

void mt_sched_add_objects(struct details *details, const struct sentence *sentences,
                          struct trace *trace)
{
    uintptr_t described[MAX_DESCRIBED_OBJECTS];
    unsigned count = 0;

    for (const struct sentence *sentence = sentences; sentence; sentence = sentence->next) {
        FOR_EACH_MENTION (mention, sentence) {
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
                mt_sched_add_detail(details, mt_sched_format("%s.", description));
            add_life_of_block(details, trace, (const void *)whole);
        }
    }
}

void mt_sched_add_starts(struct details *details)
{
    struct thread_set left = details->spoken_of;

    set_remove(&left, 0);
    while (!set_is_empty(left)) {
        const struct doings *first = mt_sched_doings(set_nth(&left, 0));
        const struct backtrace *backtrace =
            mt_sched_backtrace_of(first->started_by, first->started_at);
        const struct thread_set candidates = left;
        const char *names = "";

        FOR_EACH_THREAD (id, &candidates) {
            const struct doings *each = mt_sched_doings(id);

            if (each->parent == first->parent &&
                mt_sched_are_alike(mt_sched_backtrace_of(each->started_by, each->started_at),
                                   backtrace)) {
                names = mt_sched_format("%.400s%sT%u", names, *names ? ", " : "", id);
                set_remove(&left, id);
            }
        }
        mt_sched_add_stack(details, mt_sched_format("T%u started %s here:", first->parent, names),
                           first->parent, backtrace);
    }
}
