#include "sched/list/waits.h"

#include "sched/list/chances.h"
#include "sched/list/claims.h"
#include "sched/list/picture.h"
#include "sched/list/shared.h"

/* ---- An attempt: pointers taken, one found busy, and the others given back in reverse ---- */

static void watch(struct caller *caller, struct mt_list *const *address, const struct slot *slot,
                  const struct mt_list *value)
{
    if (caller->watch_count < MAX_WATCHES)
        caller->watches[caller->watch_count++] = (struct watch){address, slot, value};
}

void mt_sched_watch_take(struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value)
{
    if (caller->undone_since || caller->take_count == MAX_WATCHES)
        caller->take_count = caller->undone_since = 0;
    caller->takes[caller->take_count++] = (struct take){address, value, caller->thread->last_step};
}

void mt_sched_watch_read(struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value)
{
    if (caller->undone_since || value != MT_LIST_BUSY)
        caller->take_count = caller->undone_since = 0;
    if (value == MT_LIST_BUSY) {
        caller->found_busy = true;
        caller->undone_since = caller->thread->last_step;
        caller->watch_count = 0;
        watch(caller, address, slot_at((const void *)address), MT_LIST_BUSY);
    }
}

void mt_sched_watch_load(const struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value, int order)
{
    const struct slot *slot = value == MT_LIST_BUSY ? slot_at((const void *)address) : NULL;

    if (slot && slot->side == NEXT && caller->call &&
        !mt_list_call_minds_busy_(caller->call, order, slot->target == slot->node->address))
        caller->thread->last_glance = caller->thread->last_step;
}

void mt_sched_watch_store(struct caller *caller, struct mt_list *const *address,
                          const struct slot *slot, const struct mt_list *value)
{
    const struct take *take = caller->take_count ? &caller->takes[--caller->take_count] : NULL;

    if (caller->undone_since && take && take->address == address && take->value == value)
        caller->undone_since = take->step;
    else
        caller->take_count = caller->undone_since = 0;
    watch(caller, address, slot, value);
}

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
    caller->watch_count = caller->take_count = 0;
    caller->undone_since = access->kind == MT_SCHED_LOAD_ ? caller->thread->last_step : 0;
}

/* ---- The wait ---- */

/* Another attempt makes sense once the busy pointer is free, the way to it leads elsewhere, or a
 * word has changed. One that gave way to a claim may also wait out its lease. */
static void name_chances(struct caller *caller)
{
    struct retry *retry = &caller->retry;

    retry->awaited_count = 0;
    for (unsigned i = 0; i < caller->watch_count; i++) {
        mt_sched_chance_on_pointer(caller->thread, &caller->watches[i]);
        retry->awaited[retry->awaited_count++] = (const void *)caller->watches[i].address;
    }
    for (unsigned i = 0; i < caller->word_count; i++) {
        mt_sched_chance_on_word(caller->thread, caller->words[i].address, caller->words[i].value);
        retry->awaited[retry->awaited_count++] = caller->words[i].address;
    }
    if (caller->found_busy || (caller->call && mt_list_call_begins_visit_(caller->call)))
        return;
    if (!caller->word_count || mt_sched_list_limits.lease != MT_LIST_HOOK_NEVER_) {
        mt_sched_chance_anyway(caller->thread);
        retry->awaited_count = 0;
    }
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

    /* A call that can starve counts its attempts, so for it none is for nothing. */
    caller->retry.undone_since =
        mt_sched_list_limits.patience == MT_LIST_HOOK_NEVER_ ? caller->undone_since : 0;
    mt_sched_step(caller->thread,
                  &(struct event){.kind = STEP_RETRY,
                                  .at = at,
                                  .guard = caller->found_busy ? &for_pointer : &for_turn,
                                  .subject = caller,
                                  .retry = &caller->retry});
    mt_sched_chances_drop(caller->thread);
    TRACE_STEP(caller->thread, "retries");
    caller->word_count = caller->take_count = caller->undone_since = 0;
}
