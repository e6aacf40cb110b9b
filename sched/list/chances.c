#include "sched/list/chances.h"

/* That a word holds neither of two values. */
struct condition {
    const void *address;
    uintptr_t values[2];
    const struct slot *slot; /* or NULL */
    bool may_be_freed;       /* where there is no slot to say so */
};

static struct chance {
    struct thread_set waiters;
    struct condition condition;
    struct chance *next;
} *chances, *spares;

static struct thread_set unconditional;

void mt_sched_chances_reset(void)
{
    chances = spares = NULL;
    unconditional = (struct thread_set){{0}};
}

static bool are_the_same(const struct condition *a, const struct condition *b)
{
    return a->address == b->address && a->values[0] == b->values[0] &&
           a->values[1] == b->values[1] && a->slot == b->slot && a->may_be_freed == b->may_be_freed;
}

static void add_waiter(const struct thread *thread, struct condition condition)
{
    struct chance *chance = chances;

    while (chance && !are_the_same(&chance->condition, &condition))
        chance = chance->next;
    if (!chance) {
        chance = spares ?: arena_allocate(sizeof *chance);
        spares = spares ? spares->next : NULL;
        *chance = (struct chance){.condition = condition, .next = chances};
        chances = chance;
    }
    set_add(&chance->waiters, thread->id);
}

void mt_sched_chance_on_pointer(const struct thread *thread, const struct watch *watch)
{
    add_waiter(thread, (struct condition){(const void *)watch->address,
                                          {(uintptr_t)watch->value, (uintptr_t)MT_LIST_BUSY},
                                          watch->slot,
                                          !watch->slot});
}

void mt_sched_chance_on_word(const struct thread *thread, const void *address, uintptr_t value)
{
    add_waiter(thread, (struct condition){address, {value, value}});
}

void mt_sched_chance_anyway(const struct thread *thread)
{
    set_add(&unconditional, thread->id);
}

void mt_sched_chances_drop(const struct thread *thread)
{
    unsigned id = thread->id;

    set_remove(&unconditional, id);
    for (struct chance **link = &chances, *chance; (chance = *link);) {
        set_remove(&chance->waiters, id);
        if (set_is_empty(chance->waiters)) {
            *link = chance->next;
            chance->next = spares;
            spares = chance;
        } else {
            link = &chance->next;
        }
    }
}

static bool holds(const struct condition *condition)
{
    if (condition->slot ? condition->slot->node->freed
                        : condition->may_be_freed && mt_sched_is_freed(condition->address))
        return true;

    uintptr_t value = (uintptr_t)mt_sched_peek(condition->address, sizeof value);
    return value != condition->values[0] && value != condition->values[1];
}

void mt_sched_all_with_a_chance(struct thread_set *threads)
{
    *threads = unconditional;
    for (const struct chance *chance = chances; chance; chance = chance->next)
        if (holds(&chance->condition))
            *threads = set_or(*threads, chance->waiters);
}

bool mt_sched_has_a_chance(struct thread *thread)
{
    struct thread_set threads;

    mt_sched_all_with_a_chance(&threads);
    return set_has(&threads, thread->id);
}
