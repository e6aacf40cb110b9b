#include "sched/memory/seq_cst_log.h"

#include "sched/memory/order.h"

struct seq_cst_log *mt_sched_seq_cst_log;

/* NULL if there is no use for one yet. What T0 does alone comes first in any order. */
static struct seq_cst_log *open_log(const struct thread *self)
{
    const struct settings *settings = settings_of(self);

    if (!mt_sched_seq_cst_log && settings->weak_memory && settings->rules_version > 1 &&
        !is_first_and_alone(self)) {
        mt_sched_seq_cst_log = arena_allocate(sizeof *mt_sched_seq_cst_log);
        memset(mt_sched_seq_cst_log, 0, offsetof(struct seq_cst_log, visits));
    }
    return mt_sched_seq_cst_log;
}

static struct entry *add_entry(struct seq_cst_log *log, const struct thread *self,
                               enum entry_kind kind)
{
    struct entry *entry = &log->entries[log->count % KEPT_ENTRIES];

    if (log->count++ < KEPT_ENTRIES)
        entry->clock = entry->when_arrived = (struct clock){0};
    else
        log->forgotten = entry->step;
    entry->kind = kind;
    entry->epoch = (struct epoch){self->id, own_tick(self)};
    entry->step = entry->oldest_skipped = steps_so_far(self);
    entry->location = NULL;
    clock_copy(&entry->clock, &self->clock);
    return entry;
}

void mt_sched_seq_cst_before_access(struct thread *self, const struct location *location,
                                    uint32_t previous_step)
{
    struct seq_cst_log *log = open_log(self);

    if (!log)
        return;
    while (log->visit_count <= self->id)
        log->visits[log->visit_count++] = (struct visit){0};

    struct visit *visit = &log->visits[self->id];
    if (visit->location != location || visit->step != previous_step ||
        visit->tick != own_tick(self)) {
        visit->location = location;
        visit->last_entry = 0;
        clock_copy(&visit->when_arrived, &self->clock);
    }
    visit->step = steps_so_far(self);
}

static struct entry *add_access(struct seq_cst_log *log, struct thread *self, enum entry_kind kind,
                                struct location *location, const struct store *store)
{
    struct entry *entry = add_entry(log, self, kind);

    entry->location = location;
    entry->life = location->life;
    entry->store_step = store->step;
    for (unsigned i = location->count - 1U; location->stores[i] != store; i--)
        if (entry->oldest_skipped > location->stores[i]->step)
            entry->oldest_skipped = location->stores[i]->step;
    return entry;
}

void mt_sched_seq_cst_after_access(struct thread *self, struct location *location,
                                   const struct store *store, int order)
{
    struct seq_cst_log *log = mt_sched_seq_cst_log;
    struct visit *visit = &log->visits[self->id];
    bool releases = store->step == steps_so_far(self) && order_releases(order);
    struct entry *last = visit->last_entry && log->count - visit->last_entry < KEPT_ENTRIES - 1
                             ? &log->entries[(visit->last_entry - 1) % KEPT_ENTRIES]
                             : NULL;

    if (order == __ATOMIC_SEQ_CST) {
        if (last)
            last->tick_when_left = NEVER;
        last = add_access(log, self, SEQ_CST_ACCESS, location, store);
        clock_copy(&last->when_arrived, &visit->when_arrived);
        visit->last_entry = log->count;
    } else {
        log->latest_weaker = steps_so_far(self);
        if (self->clock.fence)
            add_access(log, self, WEAKER_ACCESS, location, store);
    }
    if (!releases && (order == __ATOMIC_SEQ_CST || self->clock.fence))
        clock_tick(&self->clock, self->id);
    visit->tick = own_tick(self) + releases;
    if (last)
        last->tick_when_left = visit->tick;
}

void mt_sched_seq_cst_fence(struct thread *self)
{
    if (open_log(self)) {
        self->clock.fence = mt_sched_seq_cst_log->latest_fence = steps_so_far(self);
        add_entry(mt_sched_seq_cst_log, self, SEQ_CST_FENCE);
    }
}

void mt_sched_seq_cst_mark(struct thread *self)
{
    if (self->pending.kind == STEP_FENCE) {
        mt_sched_seq_cst_fence(self);
    } else if (mt_sched_seq_cst_log) {
        add_entry(mt_sched_seq_cst_log, self,
                  self->pending.kind == STEP_INVOKE ? INVOCATION : RESPONSE);
        clock_tick(&self->clock, self->id);
    }
}

void mt_sched_seq_cst_glimpse(const struct thread *self)
{
    if (mt_sched_seq_cst_log)
        mt_sched_seq_cst_log->latest_weaker = steps_so_far(self);
}
