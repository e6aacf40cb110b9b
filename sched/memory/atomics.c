#include "sched/memory/atomics.h"

#include "sched/base/hash.h"
#include "sched/memory/choices.h"
#include "sched/memory/fences.h"
#include "sched/memory/order.h"
#include "sched/memory/races.h"
#include "sched/memory/seq_cst.h"
#include "sched/memory/sequences.h"

static wide compute(const struct atomic *access, wide old)
{
    switch (access->kind) {
    case MT_SCHED_ADD_:
        return old + access->operand;
    case MT_SCHED_SUB_:
        return old - access->operand;
    case MT_SCHED_AND_:
        return old & access->operand;
    case MT_SCHED_OR_:
        return old | access->operand;
    case MT_SCHED_XOR_:
        return old ^ access->operand;
    case MT_SCHED_NAND_:
        return ~(old & access->operand);
    default:
        return access->operand;
    }
}

static wide new_value(const struct atomic *access, wide old)
{
    wide value = compute(access, old);

    if (access->size == sizeof value)
        return value;
    return (uint64_t)value & UINT64_MAX >> (64 - 8 * access->size);
}

__attribute__((always_inline)) static inline const struct store *
write_after(struct thread *self, const struct atomic *access, struct location *location,
            unsigned index, wide value)
{
    struct store *store = add_store(location, index);
    bool releases = order_releases(access->order);
    const struct clock *fenced = access->ignores_quiet_fences ? &self->stepped : &self->fenced;

    store->value = value;
    store->written = (struct epoch){self->id, clock_get(&self->clock, self->id)};
    store->sightings = NULL;
    store->step = steps_so_far(self);
    store->seq_cst = access->order == __ATOMIC_SEQ_CST ? mt_sched_fence_count + 1 : 0;
    store->is_update = access->kind != MT_SCHED_STORE_;
    store->releases = releases;
    clock_copy(&store->own, releases ? &self->clock : fenced);
    enter_sequences(self, location, index + 1);
    if (index + 2 < location->count)
        mt_sched_end_sequences(self, location, index + 1);
    if (mt_sched_seq_cst_log)
        mt_sched_seq_cst_after_access(self, location, store, access->order);
    if (location->count > KEPT_STORES)
        mt_sched_forget_oldest_store(location);
    if (releases)
        end_epoch(self);
    return store;
}

static const struct phrase *show_value(const struct atomic *access, wide value)
{
    if (access->style)
        return PHRASE("{}", access->style->value(value, access->size));
    if (access->size <= 8)
        return PHRASE("{}", VALUE(value, access->size));
    return PHRASE("{{}, {}}", VALUE(value, 8), VALUE(value >> 64, 8));
}

__attribute__((noinline)) static void trace(struct thread *self, const struct atomic *access,
                                            struct store *source, bool stale, bool writes)
{
    static const char *const verbs[] = {"load", "store", "xchg", "add",  "sub",
                                        "and",  "or",    "xor",  "nand", "cas"};
    wide old = source->value;
    struct term name = access->style ? term_of_text(access->style->location(access->address))
                                     : OBJECT(access->address);

    /* What a first store replaces may be garbage, which differs from run to run. */
    bool blind = access->kind == MT_SCHED_STORE_ && !source->step && !source->shown;
    const struct phrase *before = blind ? NULL : show_value(access, old);
    const struct phrase *after = NULL;

    source->shown |= !blind;
    if (writes)
        after = PHRASE("{}-> {}", blind ? "" : " ", show_value(access, new_value(access, old)));
    else if (access->kind == MT_SCHED_COMPARE_EXCHANGE_)
        after = old == access->expected ? PHRASE(", fails spuriously")
                                        : PHRASE(", not {}", show_value(access, access->expected));
    TRACE_STEP(self, "{} {}: {}{} ({}{})", verbs[access->kind], name, before, after,
               MEMORY_ORDER(writes || access->kind == MT_SCHED_LOAD_ ? access->order
                                                                     : access->failure_order),
               stale ? ", stale" : "");
    mt_sched_trace_mark(self, access->address, (uint64_t)(writes ? new_value(access, old) : old));
}

static uint64_t fold(wide value)
{
    return (uint64_t)value + (uint64_t)(value >> 64) * 0x9e3779b97f4a7c15U;
}

static uint64_t operands_of(const struct atomic *access)
{
    return fold(access->operand) + fold(access->expected) * 0xff51afd7ed558ccdU;
}

/* Truly atomic up to 8 bytes, for a signal handler or another process may be at it too. */
static wide access_directly(const struct atomic *access)
{
    for (;;) {
        wide old = mt_sched_peek(access->address, access->size);

        if (!writes_over(access, old) ||
            mt_sched_replace((volatile void *)access->address, access->size, old,
                             new_value(access, old)))
            return old;
    }
}

static enum step_kind step_kind_of(const struct atomic *access)
{
    if (access->kind == MT_SCHED_LOAD_)
        return STEP_LOAD;
    return access->kind == MT_SCHED_STORE_ ? STEP_STORE : STEP_UPDATE;
}

/* The index of the store that the access attaches to. Here and below, given is for the rare paths,
 * so that the copy can stay in registers. */
__attribute__((always_inline)) static inline unsigned
attach(struct thread *self, const struct atomic *access, const struct atomic *given,
       const struct location *location, uint32_t previous_step, bool *spurious)
{
    bool compares = access->kind == MT_SCHED_COMPARE_EXCHANGE_;
    unsigned index;

    if (mt_sched_seq_cst_log || access->order == __ATOMIC_SEQ_CST ||
        (compares && access->failure_order == __ATOMIC_SEQ_CST))
        mt_sched_seq_cst_before_access(self, location, previous_step);
    if (compares && given->failed_spuriously)
        *spurious = *given->failed_spuriously =
            mt_sched_fails_spuriously(self, given, location, &index);
    return *spurious ? index : choose_store(self, given, location);
}

__attribute__((always_inline)) static inline void
note_progress(struct thread *self, const struct atomic *access, struct location *location, wide old,
              wide value, bool stale, bool is_first)
{
    /* A first store counts as a change whatever it replaced, since that may be garbage. */
    if (!stale && (value != old || (access->kind == MT_SCHED_STORE_ && is_first))) {
        location->version++;
        mt_sched_changed(self, (fold(value) - fold(old)) * location->key);
    } else {
        uint64_t site = access->at.line + self->context + hash_mix(1, fold(old));

        if (step_kind_of(access) == STEP_UPDATE)
            mt_sched_failed_to_change(self, &location->version, site);
        else
            mt_sched_looked(self, &location->version, site);
    }
}

__attribute__((always_inline)) static inline wide perform(struct thread *self,
                                                          const struct atomic *given,
                                                          enum mt_sched_atomic_kind_ kind,
                                                          unsigned size)
{
    const struct atomic *access =
        &(struct atomic){.kind = kind,
                         .size = size,
                         .address = given->address,
                         .operand = size == 8 ? (uint64_t)given->operand : given->operand,
                         .expected = given->expected,
                         .order = given->order,
                         .failure_order = given->failure_order,
                         .ignores_quiet_fences = given->ignores_quiet_fences,
                         .at = given->at};
    uint32_t previous_step = self->last_step;

    mt_sched_step(self, &(struct event){.kind = step_kind_of(access),
                                        .order = (uint8_t)access->order,
                                        .size = access->size,
                                        .address = access->address,
                                        .operands = operands_of(access),
                                        .at = access->at});

    struct granule *granule = shadow_live_granule(self, access->address, access->size, access->at);
    struct location *location = location_at(self, granule, access->address, access->size);
    bool spurious = false;
    unsigned index = attach(self, access, given, location, previous_step, &spurious);
    struct store *source = location->stores[index];
    wide old = source->value;
    bool stale = index + 1 < location->count, writes = !spurious && writes_over(access, old);
    bool failed = !writes && access->kind != MT_SCHED_LOAD_;
    int order = failed ? access->failure_order : access->order;
    wide value = writes ? new_value(access, old) : old;

    if (stale) {
        self->stale_reads++;
        self->execution->plan.result->stale_reads++;
    }
    if (self->execution->tracing)
        trace(self, given, source, stale, writes);
    if (granule->plain_bytes)
        mt_sched_note_near_race(self, granule, access->address, access->size, writes);
    if (access->kind != MT_SCHED_STORE_)
        clock_join(order_acquires(order) ? &self->clock : &self->unfenced, &source->released);
    if (settings_of(self)->races)
        check_atomic_race(self, granule, access->address, access->size, writes, order, access->at);

    if (writes) {
        const struct store *store = write_after(self, access, location, index, value);

        if (is_mixed(granule, access->address))
            clock_join(granule->mixed, &store->released);
        if (!stale)
            mt_sched_poke((volatile void *)access->address, access->size, value);
    } else {
        self->last_failure = failed ? self->last_step : 0;
        mt_sched_sight_store(self, source);
        if (mt_sched_seq_cst_log)
            mt_sched_seq_cst_after_access(self, location, source, order);
    }

    note_progress(self, access, location, old, value, stale, !source->step);
    return old;
}

/* The commonest accesses get a copy of perform each, in which their kind and size are constants. */
wide mt_sched_atomic_access(struct thread *self, const struct atomic *access)
{
    if (!self)
        return access_directly(access);
    if (access->size == 8 && access->kind == MT_SCHED_STORE_)
        return perform(self, access, MT_SCHED_STORE_, 8);
    if (access->size == 8 && access->kind == MT_SCHED_EXCHANGE_)
        return perform(self, access, MT_SCHED_EXCHANGE_, 8);
    return perform(self, access, access->kind, access->size);
}
