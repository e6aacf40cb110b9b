#include "sched/memory/races.h"

#include "sched/memory/histories.h"
#include "sched/memory/stores.h"

static const struct phrase *describe(const struct access *access)
{
    const char *verb = access->kind & ACCESS_WRITE ? "write" : "read";

    if (access->kind == ACCESS_FREE)
        return PHRASE("free");
    if (access->kind == ACCESS_ALLOCATE)
        return PHRASE("allocation");
    if (access->order == ORDER_OF_A_LOCK)
        return PHRASE("use");
    if (access->kind & ACCESS_ATOMIC)
        return PHRASE("{} atomic {}", MEMORY_ORDER(access->order), verb);
    return PHRASE("plain {}", verb);
}

static void detail(const struct access *access, struct term moment)
{
    bool is_step = access->kind & ACCESS_ATOMIC;

    DETAIL("T{}: {} {} step {}, at {}", access->epoch.thread, describe(access),
           is_step ? "in" : "after", access->step, moment);
}

/* Returns only if the race is let pass. */
__attribute__((noinline)) static void judge(struct thread *self, const char *start,
                                            const struct access *earlier,
                                            const struct access *later)
{
    unsigned bytes = earlier->bytes & later->bytes;

    while (bytes && mt_sched_lets_pass(self, start + __builtin_ctz(bytes), earlier, later))
        bytes &= bytes - 1;
    if (!bytes)
        return;

    struct term name = LOCATION(start + __builtin_ctz(bytes));
    detail(earlier, PAST(earlier->epoch.thread, earlier->at, "used", name.address));
    detail(later, HERE(self->id, later->at));

    /* The same pair in the other order is the same failure. */
    FAIL(FAILURE_RACE, earlier->at.line < later->at.line ? earlier->at : later->at,
         "Nothing orders T{}'s {} of {} before T{}'s {}.", earlier->epoch.thread, describe(earlier),
         name, later->epoch.thread, describe(later));
}

static bool can_race(unsigned a, unsigned b)
{
    return ((a | b) & ACCESS_WRITE) && !(a & b & ACCESS_ATOMIC);
}

/* Whether all that could race with the other access could also race with this one. */
static bool stands_in_for(const struct access *one, const struct access *other)
{
    return !(other->kind & ~one->kind & ACCESS_WRITE) &&
           !(one->kind & ~other->kind & ACCESS_ATOMIC) && one->is_excused <= other->is_excused;
}

/* Every race is found here. Returns the bytes for which the earlier access must still be kept. */
static inline uint16_t check_pair(struct thread *self, const char *start,
                                  const struct access *earlier, const struct access *later)
{
    if (!(earlier->bytes & later->bytes))
        return earlier->bytes;
    if (!clock_covers(&self->clock, earlier->epoch)) {
        if (can_race(earlier->kind, later->kind))
            judge(self, start, earlier, later);
        return earlier->bytes;
    }
    return earlier->bytes & (stands_in_for(later, earlier) ? ~later->bytes : ~0);
}

void mt_sched_check_against(struct thread *self, const char *start, const struct access *history,
                            const struct access *access)
{
    for (; history; history = history->next)
        check_pair(self, start, history, access);
}

/* ---- A granule's own history ---- */

/* Whether the later access can race with nothing that the earlier cannot. */
static bool repeats(const struct thread *self, const struct access *later,
                    const struct access *earlier)
{
    return earlier->epoch.thread == self->id && earlier->epoch.tick >= self->first_unreleased &&
           !(later->bytes & ~earlier->bytes) && stands_in_for(earlier, later);
}

void mt_sched_check_race(struct thread *self, struct granule *granule, const volatile void *address,
                         size_t size, unsigned kind, int order, struct position at)
{
    struct access *spare = NULL;
    struct access access = access_by(self, bytes_in_granule(address, size), kind, order, at);
    bool is_new = !(kind & ACCESS_ATOMIC);

    for (struct access **link = &granule->accesses, *earlier; (earlier = *link);) {
        is_new = is_new && !repeats(self, &access, earlier);
        earlier->bytes = check_pair(self, granule_start(granule), earlier, &access);
        if (!earlier->bytes && !spare) { /* any other empty record waits for a later access */
            spare = earlier;
            *link = earlier->next;
        } else {
            link = &earlier->next;
        }
    }
    granule->plain_bytes |= kind & ACCESS_ATOMIC ? 0 : access.bytes;
    access.next = granule->accesses;
    granule->accesses = spare ?: arena_allocate(sizeof access);
    *granule->accesses = access;
    self->new_accesses += is_new;
}

void mt_sched_note_near_race(struct thread *self, const struct granule *granule,
                             const volatile void *address, size_t size, bool writes)
{
    unsigned kind = ACCESS_ATOMIC | (writes ? ACCESS_WRITE : ACCESS_READ);

    for (const struct access *earlier = granule->accesses; earlier; earlier = earlier->next)
        if (earlier->bytes & bytes_in_granule(address, size) && can_race(earlier->kind, kind) &&
            !clock_covers(&self->clock, earlier->epoch))
            self->execution->plan.result->had_near_race = true;
}

/* ---- Shared histories ---- */

/* What is left of the history after the access. Earlier ones like it add their bytes to *bytes. */
/* NOLINTNEXTLINE(misc-no-recursion): a history has a few accesses for each thread */
static struct access *what_remains(struct thread *self, const char *start, struct access *history,
                                   const struct access *access, uint16_t *bytes)
{
    uint16_t kept = check_pair(self, start, history, access);
    struct access *rest =
        history->next ? what_remains(self, start, history->next, access, bytes) : NULL;

    if (accesses_are_alike(history, access)) {
        *bytes |= kept;
        return rest;
    }
    if (kept == history->bytes && rest == history->next)
        return history;
    return kept ? mt_sched_shared_history(history, kept, rest) : rest;
}

static struct access *history_after(struct thread *self, const char *start, struct access *history,
                                    const struct access *access)
{
    uint16_t bytes = access->bytes;
    struct access *rest = history ? what_remains(self, start, history, access, &bytes) : NULL;

    self->new_accesses++;
    return mt_sched_shared_history(access, bytes, rest);
}

/* Records the access if that leaves the granule with a history that another has had. If not, the
 * granule had better have its own: else a busy variable would leave a trail of unused ones. */
static bool share_history(struct thread *self, const volatile void *address, size_t size,
                          unsigned kind, struct position at)
{
    uintptr_t number = (uintptr_t)address / GRANULE_SIZE;
    struct access **cell = mt_sched_span_cell(number);
    struct access access = access_by(self, bytes_in_granule(address, size), kind, 0, at);
    size_t known = mt_sched_histories.count;

    if (is_a_free(*cell))
        return false;

    struct access *history =
        history_after(self, (const char *)(number * GRANULE_SIZE), *cell, &access);
    if (mt_sched_histories.count != known)
        return false;
    *cell = history;
    return true;
}

/* ---- Plain accesses ---- */

/* Before the first spawn there is nothing to race with, and much to set up. */
static bool records_accesses(const struct thread *self)
{
    return settings_of(self)->races && !is_first_and_alone(self);
}

/* AddressSanitizer sees the access itself, and can say where the block was freed. */
static bool check_freed(struct thread *self, const volatile void *address, struct position at)
{
    if (!__asan_loadN)
        mt_sched_check_not_freed(self, address, at);
    return mt_sched_is_freed(address);
}

static inline void access_granule(struct thread *self, struct granule *granule,
                                  const volatile void *address, size_t size, unsigned kind,
                                  struct position at)
{
    if (granule->freed && check_freed(self, address, at))
        return;
    if (records_accesses(self))
        mt_sched_check_race(self, granule, address, size, kind, 0, at);
    if (kind & ACCESS_WRITE && granule->objects)
        mt_sched_forget_stores(granule, address, size);
}

static void access_within_granule(struct thread *self, const volatile void *address, size_t size,
                                  unsigned kind, struct position at)
{
    struct granule *granule = shadow_known_granule(address);

    if (!granule) {
        if (records_accesses(self)
                ? !shadow_is_small() && share_history(self, address, size, kind, at)
                : !is_a_free(mt_sched_span_history((uintptr_t)address / GRANULE_SIZE)))
            return;
        granule = shadow_granule(address);
    }
    access_granule(self, granule, address, size, kind, at);
}

/* An access to whole granules. */
struct sweep {
    struct visitor visitor;
    struct thread *thread;
    struct access access;
};

static void sweep_granule(struct visitor *visitor, struct granule *granule)
{
    const struct sweep *sweep = (const struct sweep *)visitor;

    access_granule(sweep->thread, granule, granule_start(granule), GRANULE_SIZE, sweep->access.kind,
                   sweep->access.at);
}

static struct access *sweep_span(struct visitor *visitor, const char *start, struct access *history)
{
    const struct sweep *sweep = (const struct sweep *)visitor;

    if (is_a_free(history)) {
        if (!__asan_loadN)
            mt_sched_check_not_freed(sweep->thread, start, sweep->access.at);
        if (!is_given_out_again(start))
            return history;
        history = NULL;
    }
    return records_accesses(sweep->thread)
               ? history_after(sweep->thread, start, history, &sweep->access)
               : history;
}

static void access_range(struct thread *self, const volatile char *start, size_t size,
                         unsigned kind, struct position at)
{
    size_t room = GRANULE_SIZE - (uintptr_t)start % GRANULE_SIZE;

    if (size <= GRANULE_SIZE && size <= room) {
        if (size)
            access_within_granule(self, start, size, kind, at);
        return;
    }

    size_t head = room % GRANULE_SIZE, tail = (size - head) % GRANULE_SIZE;
    struct sweep sweep = {
        {sweep_granule, sweep_span}, self, access_by(self, WHOLE_GRANULE, kind, 0, at)};
    if (head)
        access_within_granule(self, start, head, kind, at);
    mt_sched_shadow_visit(start + head, size - head - tail, &sweep.visitor);
    if (tail)
        access_within_granule(self, start + size - tail, tail, kind, at);
}

void mt_sched_plain_access(struct thread *self, const volatile void *address, size_t size,
                           bool write, struct position at)
{
    bool is_step = take_plain_step(self, write ? STEP_WRITE : STEP_READ, address, size, at);

    if (is_step && !write)
        mt_sched_looked(self, any_change(self), at.line + (uintptr_t)address);

    /* All of a program's accesses would drown the rest. */
    if (is_step || TRACE_TOUCH(self, TOUCH_USE, address, size, at) ||
        !front_end_of(self)->sees_all_memory)
        TRACE_ROW(self, is_step ? ROW_STEP : ROW_NOTE, at, "{} {}", write ? "write" : "read",
                  size > GRANULE_SIZE ? PHRASE("{} bytes at {}", size, BLOCK(address))
                                      : PHRASE("{}", LOCATION(address)));

    access_range(self, address, size, write ? ACCESS_WRITE : ACCESS_READ, at);
}

void mt_sched_allocate_block(struct thread *self, const void *block, size_t size,
                             struct position at)
{
    if (records_accesses(self))
        access_range(self, block, size, ACCESS_ALLOCATE, at);
}
