#include "sched/list/waits.h"

#include "sched/list/chances.h"
#include "sched/list/claims.h"
#include "sched/list/picture.h"
#include "sched/list/shared.h"

void mt_sched_watch_word(struct caller *caller, const struct atomic *access, uintptr_t old)
{
    struct word_watch *word = caller->words;

    while (word < caller->words + caller->word_count && word->address != access->address)
        word++;
    if (word < caller->words + caller->word_count)
        *word = caller->words[--caller->word_count];
    if (access->kind != MT_SCHED_ADD_ && caller->word_count < MAX_WORD_WATCHES) {
        bool wrote = access->kind == MT_SCHED_COMPARE_EXCHANGE_ && old == access->expected;

        caller->words[caller->word_count++] = (struct word_watch){
            (const uintptr_t *)access->address, wrote ? (uintptr_t)access->operand : old};
    }
    caller->found_busy = false;
    caller->watch_count = 0;
}

/* Another attempt makes sense once the busy pointer is free, the way to it leads elsewhere, or a
 * word has changed. One that gave way to a claim may also wait out its lease. */
static void name_chances(const struct caller *caller)
{
    for (unsigned i = 0; i < caller->watch_count; i++)
        mt_sched_chance_on_pointer(caller->thread, &caller->watches[i]);
    for (unsigned i = 0; i < caller->word_count; i++)
        mt_sched_chance_on_word(caller->thread, caller->words[i].address, caller->words[i].value);
    if (caller->found_busy || (caller->call && mt_list_call_begins_visit_(caller->call)))
        return;
    if (!caller->word_count || mt_sched_list_limits.lease != MT_LIST_HOOK_NEVER_)
        mt_sched_chance_anyway(caller->thread);
}

static struct blame blame_holder(const struct thread *thread)
{
    const struct watch *busy = &((const struct caller *)thread->pending.subject)->watches[0];
    const struct caller *holder = busy->slot ? busy->slot->holder : NULL;

    return (struct blame){PHRASE("{}", LOCATION(busy->address)),
                          holder ? holder->thread->id : NO_THREAD, HELD_AS_POINTER,
                          holder ? busy->slot->taken_at : NOWHERE};
}

static struct blame blame_visitor(const struct thread *thread)
{
    const struct visit *ahead = mt_sched_visit_ahead_of(thread->pending.subject);

    if (!ahead)
        return (struct blame){PHRASE("its turn"), NO_THREAD, HELD_AS_NOTHING, NOWHERE};
    return (struct blame){PHRASE("{}", mt_sched_node_name(ahead->head)), ahead->caller->thread->id,
                          HELD_AS_LOCK, ahead->at};
}

void mt_sched_await_a_chance(struct caller *caller, struct position at)
{
    static const struct guard for_pointer = {mt_sched_has_a_chance, blame_holder,
                                             mt_sched_all_with_a_chance};
    static const struct guard for_turn = {mt_sched_has_a_chance, blame_visitor,
                                          mt_sched_all_with_a_chance};

    if (caller->found_busy)
        TRACE_ROW(caller->thread, ROW_NOTE, at, "waits for {}",
                  mt_sched_slot_name((const void *)caller->watches[0].address));
    mt_sched_backs_off(caller->thread, true);
    name_chances(caller);
    mt_sched_step(caller->thread,
                  &(struct event){.kind = STEP_RETRY,
                                  .at = at,
                                  .guard = caller->found_busy ? &for_pointer : &for_turn,
                                  .subject = caller});
    mt_sched_chances_drop(caller->thread);
    TRACE_STEP(caller->thread, "retries");
    caller->word_count = 0;
}
