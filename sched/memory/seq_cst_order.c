/* What must come before an access in the seq_cst order: RC11's relation psc, followed backwards
 * through the log (Lahav, Vafeiadis, Kang, Hur and Dreyer, 2017). An access that goes behind a
 * store comes before that store, and before every fence that knows of it. So none of those may be
 * among what comes before the access. */
#include "sched/memory/seq_cst_log.h"

/* How much of an entry comes before. */
enum share {
    NOTHING,
    ITS_FENCES, /* those that happen before it */
    ITSELF
};

/* The entries found so far to come before, and what they bring with them. */
struct past {
    struct seq_cst_log *log;
    uint32_t first; /* entries before this number have no bearing */
    bool repeats;   /* the order may run against the log's, so one pass is not enough */
    bool doubtful;  /* something that has been forgotten might add to it */

    struct clock *seen_by_fences;  /* all that happens before a fence among them */
    struct clock *seen_by_any;     /* the fences that this covers are among them too */
    struct clock *seen_on_arrival; /* and the accesses whose visits ended within this */
    uint32_t latest_invocation;    /* and the responses before this step */
    uint32_t *ticks;               /* and all that each thread did up to its own */
    uint8_t shares[KEPT_ENTRIES];
};

/* The order goes back in the log only where an access went behind a store. */
static void choose_entries(struct past *past, uint32_t since)
{
    struct seq_cst_log *log = past->log;

    for (past->first = log->count; past->first && log->count - past->first < KEPT_ENTRIES;
         past->first--) {
        unsigned slot = (past->first - 1) % KEPT_ENTRIES;
        const struct entry *entry = &log->entries[slot];

        if (entry->step < since)
            return;
        since = since < entry->oldest_skipped ? since : entry->oldest_skipped;
        past->repeats |= entry->oldest_skipped != entry->step;
        past->shares[slot] = NOTHING;
        if (entry->location) {
            struct clock **seen_here = &entry->location->seen_by_seq_cst;

            *seen_here = *seen_here ?: arena_zeroed(sizeof **seen_here);
            clock_clear(*seen_here);
        }
    }
}

/* How much of an access that goes behind this store comes before. */
static enum share share_behind(const struct past *past, const struct store *store)
{
    if ((store->seq_cst && store->written.tick <= past->ticks[store->written.thread]) ||
        clock_covers(past->seen_by_fences, store->written))
        return ITSELF;
    return known_to(past->seen_by_fences, store) ? ITS_FENCES : NOTHING;
}

/* Every thread's clock covers the start of T0. */
static bool is_empty(const struct clock *clock)
{
    return !clock_get(clock, 0);
}

static enum share share_by_coherence(struct past *past, const struct entry *access, bool wary)
{
    const struct location *location = access->location;
    enum share share = NOTHING;
    bool kept = false;

    for (unsigned i = location->count; i-- && !kept && share != ITSELF;) {
        const struct store *store = location->stores[i];
        enum share behind = store->step ? share_behind(past, store) : NOTHING;

        kept = store->step == access->store_step && location->life == access->life;
        if (!kept)
            share = share > behind ? share : behind;
        else if (behind && store->step == access->step && known_to(past->seen_by_fences, store))
            share = ITS_FENCES;
    }

    /* A store that is no longer kept could count only through a fence, or by being seq_cst. */
    bool is_sure = kept || (is_empty(past->seen_by_fences) && is_empty(location->seen_by_seq_cst));
    if (share == ITSELF || (is_sure && access->oldest_skipped > past->log->forgotten))
        return share;
    past->doubtful = true;
    return wary ? ITSELF : share;
}

static enum share share_of(struct past *past, const struct entry *entry, bool wary)
{
    struct epoch epoch = entry->epoch;

    if (entry->kind == WEAKER_ACCESS)
        return share_by_coherence(past, entry, wary) ? ITS_FENCES : NOTHING;
    if (epoch.tick <= past->ticks[epoch.thread] || clock_covers(past->seen_by_fences, epoch))
        return ITSELF;
    if (entry->kind == SEQ_CST_FENCE)
        return clock_covers(past->seen_by_any, epoch) ? ITSELF : NOTHING;
    if (entry->kind != SEQ_CST_ACCESS)
        return entry->kind == RESPONSE && entry->step < past->latest_invocation ? ITSELF : NOTHING;
    if (clock_covers(past->seen_on_arrival, (struct epoch){epoch.thread, entry->tick_when_left}) ||
        clock_covers(entry->location->seen_by_seq_cst, epoch))
        return ITSELF;
    return share_by_coherence(past, entry, wary);
}

static void admit(struct past *past, const struct entry *entry, enum share share)
{
    uint32_t *tick = &past->ticks[entry->epoch.thread];

    clock_join(past->seen_by_any, &entry->clock);
    if (share != ITSELF)
        return;
    *tick = *tick > entry->epoch.tick ? *tick : entry->epoch.tick;
    if (entry->kind == SEQ_CST_FENCE) {
        clock_join(past->seen_by_fences, &entry->clock);
    } else if (entry->kind == SEQ_CST_ACCESS) {
        clock_join(past->seen_on_arrival, &entry->when_arrived);
        clock_join(entry->location->seen_by_seq_cst, &entry->clock);
    } else if (entry->kind == INVOCATION && entry->step > past->latest_invocation) {
        past->latest_invocation = entry->step;
    }
}

/* If wary, whatever is in doubt counts as coming before. */
static void complete(struct past *past, bool wary)
{
    for (bool grew = true; grew; grew &= past->repeats) {
        grew = false;
        for (uint32_t number = past->log->count; number-- > past->first;) {
            const struct entry *entry = &past->log->entries[number % KEPT_ENTRIES];
            uint8_t *known = &past->shares[number % KEPT_ENTRIES];

            if (*known == (entry->kind == WEAKER_ACCESS ? ITS_FENCES : ITSELF))
                continue;

            enum share share = share_of(past, entry, wary);
            if (share > *known) {
                *known = (uint8_t)share;
                admit(past, entry, share);
                grew = true;
            }
        }
    }
}

/* The newest store from index up that the access may not go behind, or index - 1. */
static int newest_barrier(const struct past *past, const struct location *location, int index,
                          enum share share, bool wary)
{
    int newest = location->count - 1;

    while (newest >= index && share_behind(past, location->stores[newest]) < share &&
           !(wary && location->stores[newest]->step <= past->log->forgotten))
        newest--;
    return newest;
}

/* No cycle may pass through this share of the thread's access. */
static struct reach narrow(struct thread *self, const struct location *location, struct reach reach,
                           enum share share)
{
    struct seq_cst_log *log = mt_sched_seq_cst_log;
    int first = (int)reach.oldest + !reach.clipped; /* the oldest store that it might go behind */
    uint32_t since = NEVER, ticks[self->execution->view.thread_count];
    bool any_seq_cst = false;

    for (int i = first; i < location->count; i++) {
        since = since < location->stores[i]->step ? since : location->stores[i]->step;
        any_seq_cst |= location->stores[i]->seq_cst != 0;
    }
    if (!any_seq_cst && log->latest_fence < since)
        return reach;

    struct past past = {.log = log,
                        .doubtful = since <= log->forgotten,
                        .seen_by_fences = &log->scratch[0],
                        .seen_by_any = &log->scratch[1],
                        .seen_on_arrival = &log->scratch[2],
                        .ticks = memset(ticks, 0, sizeof ticks)};
    clock_clear(past.seen_by_fences);
    clock_clear(past.seen_on_arrival);
    clock_copy(past.seen_by_any, &self->clock);
    if (share == ITSELF) {
        ticks[self->id] = own_tick(self);
        clock_copy(past.seen_on_arrival, &log->visits[self->id].when_arrived);
    }
    choose_entries(&past, since);
    complete(&past, false);

    int barrier = newest_barrier(&past, location, first, share, false);
    if (barrier >= first)
        reach = (struct reach){(unsigned)barrier, false};
    if (past.doubtful && barrier + 1 < location->count) {
        complete(&past, true);
        first = barrier + 1;
        barrier = newest_barrier(&past, location, first, share, true);
        if (barrier >= first)
            reach = (struct reach){(unsigned)barrier, true};
    }
    return reach;
}

/* Steps that are all seq_cst can as well execute in that order. So an access need go behind a
 * seq_cst store only if something weaker has happened since, and most programs never ask the log.
 */
static struct reach keep_to_execution_order(const struct location *location, struct reach reach)
{
    for (unsigned i = location->count; i-- > reach.oldest;)
        if (location->stores[i]->seq_cst &&
            location->stores[i]->step > mt_sched_seq_cst_log->latest_weaker)
            return (struct reach){i, false};
    return reach;
}

struct reach mt_sched_seq_cst_reach(struct thread *self, const struct location *location, int order,
                                    struct reach coherent)
{
    struct reach reach = coherent;

    if (order == __ATOMIC_SEQ_CST)
        reach = narrow(self, location, keep_to_execution_order(location, reach), ITSELF);
    return self->clock.fence ? narrow(self, location, reach, ITS_FENCES) : reach;
}
