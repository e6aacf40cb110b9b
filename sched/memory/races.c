#include "sched/memory/races.h"

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/memory/stores.h"

static const char *describe(const struct access *access)
{
    const char *verb = access->kind & ACCESS_WRITE ? "write" : "read";

    if (access->kind == ACCESS_FREE)
        return "free";
    if (access->order == ORDER_OF_A_LOCK)
        return "use";
    if (access->kind & ACCESS_ATOMIC)
        return mt_sched_format("%s atomic %s", mt_sched_order_name(access->order), verb);
    return mt_sched_format("plain %s", verb);
}

static void detail(const struct access *access)
{
    bool is_step = access->kind & ACCESS_ATOMIC;

    mt_sched_detail("T%u: %s %s step %u%s%s", access->epoch.thread, describe(access),
                    is_step ? "in" : "after", access->step, access->at.line ? ", at " : "",
                    access->at.line ? mt_sched_where(access->at) : "");
}

_Noreturn static void fail(const struct granule *granule, const struct access *earlier,
                           const struct access *later)
{
    uintptr_t address = granule->number * GRANULE_SIZE;
    const char *name = mt_sched_location_name((const char *)address +
                                              __builtin_ctz(earlier->bytes & later->bytes));

    if (now.plan.subject->sees_all_memory && !(later->kind & ACCESS_ATOMIC))
        TRACE_ROW(ROW_NOTE, later->at, "%s of %s", describe(later), name);
    detail(earlier);
    detail(later);

    /* The same pair in the other order is the same failure. */
    mt_sched_fail_as(FAILURE_RACE, earlier->at.line < later->at.line ? earlier->at : later->at,
                     "Nothing orders T%u's %s of %s before T%u's %s.", earlier->epoch.thread,
                     describe(earlier), name, later->epoch.thread, describe(later));
}

static bool can_race(unsigned a, unsigned b)
{
    return ((a | b) & ACCESS_WRITE) && !(a & b & ACCESS_ATOMIC);
}

/* Whether all that could race with the earlier kind could also race with the later. */
static bool stands_in_for(unsigned later, unsigned earlier)
{
    return !(earlier & ~later & ACCESS_WRITE) && !(later & ~earlier & ACCESS_ATOMIC);
}

void mt_sched_check_race(struct granule *granule, const volatile void *address, size_t size,
                         unsigned kind, int order, struct position at)
{
    const struct thread *self = now.current;
    struct access *spare = NULL;
    struct access access = {.epoch = {self->id, clock_get(&self->clock, self->id)},
                            .step = now.result->steps,
                            .bytes = bytes_in_granule(address, size),
                            .kind = (uint8_t)kind,
                            .order = (uint8_t)order,
                            .at = at};

    for (struct access **link = &granule->accesses, *earlier; (earlier = *link);) {
        if (earlier->bytes & access.bytes) {
            if (!clock_covers(&self->clock, earlier->epoch)) {
                if (can_race(earlier->kind, kind))
                    fail(granule, earlier, &access);
            } else if (stands_in_for(kind, earlier->kind)) {
                earlier->bytes &= (uint16_t)~access.bytes;
            }
        }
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
}

static void access_granule(const volatile void *address, size_t size, bool write,
                           struct position at)
{
    /* Before the first spawn there is nothing to race with, and much to set up. */
    bool records = now.plan.settings.races && now.thread_count > 1;
    struct granule *granule = records || mt_sched_large_free_at((uintptr_t)address)
                                  ? shadow_granule(address)
                                  : *shadow_slot((uintptr_t)address / GRANULE_SIZE);

    if (!granule)
        return;

    /* AddressSanitizer sees the access itself, and can say where the block was freed. */
    if (granule->freed && !__asan_loadN)
        mt_sched_check_not_freed(address, at);
    if (records && !(granule->freed && mt_sched_is_freed(address)))
        mt_sched_check_race(granule, address, size, write ? ACCESS_WRITE : ACCESS_READ, 0, at);
    if (write && granule->objects)
        mt_sched_forget_stores(granule, address, size);
}

void mt_sched_plain_access(const volatile void *address, size_t size, bool write,
                           struct position at)
{
    bool is_step = take_plain_step(write ? STEP_WRITE : STEP_READ, address, size, at);

    if (is_step && !write)
        mt_sched_looked(&now.progress.changes, at.line + (uintptr_t)address);
    if (is_step || !now.plan.subject->sees_all_memory) /* all of a program's would drown the rest */
        TRACE_ROW(is_step ? ROW_STEP : ROW_NOTE, at, "%s %s", write ? "write" : "read",
                  mt_sched_location_name(address));

    for (const volatile char *next = address; size;) {
        size_t room = GRANULE_SIZE - (uintptr_t)next % GRANULE_SIZE;
        size_t part = size < room ? size : room;

        access_granule(next, part, write, at);
        next += part;
        size -= part;
    }
}
