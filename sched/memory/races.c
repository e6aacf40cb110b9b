#include "sched/memory/races.h"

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

static void detail(const struct access *access)
{
    bool is_step = access->kind & ACCESS_ATOMIC;

    DETAIL("T{}: {} {} step {}{}", access->epoch.thread, describe(access), is_step ? "in" : "after",
           access->step, access->at.line ? PHRASE(", at {}", access->at) : NULL);
}

_Noreturn static void fail(struct thread *self, const struct granule *granule,
                           const struct access *earlier, const struct access *later)
{
    uintptr_t address = granule->number * GRANULE_SIZE;
    struct term name =
        LOCATION((const char *)address + __builtin_ctz(earlier->bytes & later->bytes));

    if (front_end_of(self)->sees_all_memory && !(later->kind & ACCESS_ATOMIC))
        TRACE_ROW(self, ROW_NOTE, later->at, "{} of {}", describe(later), name);
    detail(earlier);
    detail(later);

    /* The same pair in the other order is the same failure. */
    FAIL(FAILURE_RACE, earlier->at.line < later->at.line ? earlier->at : later->at,
         "Nothing orders T{}'s {} of {} before T{}'s {}.", earlier->epoch.thread, describe(earlier),
         name, later->epoch.thread, describe(later));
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

void mt_sched_check_race(struct thread *self, struct granule *granule, const volatile void *address,
                         size_t size, unsigned kind, int order, struct position at)
{
    struct access *spare = NULL;
    struct access access = {.epoch = {self->id, clock_get(&self->clock, self->id)},
                            .step = steps_so_far(self),
                            .bytes = bytes_in_granule(address, size),
                            .kind = (uint8_t)kind,
                            .order = (uint8_t)order,
                            .at = at};

    for (struct access **link = &granule->accesses, *earlier; (earlier = *link);) {
        if (earlier->bytes & access.bytes) {
            if (!clock_covers(&self->clock, earlier->epoch)) {
                if (can_race(earlier->kind, kind))
                    fail(self, granule, earlier, &access);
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

static void access_granule(struct thread *self, const volatile void *address, size_t size,
                           unsigned kind, struct position at)
{
    /* Before the first spawn there is nothing to race with, and much to set up. */
    bool records = settings_of(self)->races && !is_first_and_alone(self);
    struct granule *granule = records || mt_sched_large_free_at((uintptr_t)address)
                                  ? shadow_granule(address)
                                  : *shadow_slot((uintptr_t)address / GRANULE_SIZE);

    if (!granule)
        return;

    /* AddressSanitizer sees the access itself, and can say where the block was freed. */
    if (granule->freed && !__asan_loadN)
        mt_sched_check_not_freed(self, address, at);
    if (records && !(granule->freed && mt_sched_is_freed(address)))
        mt_sched_check_race(self, granule, address, size, kind, 0, at);
    if (kind & ACCESS_WRITE && granule->objects)
        mt_sched_forget_stores(granule, address, size);
}

static void access_range(struct thread *self, const volatile char *next, size_t size, unsigned kind,
                         struct position at)
{
    while (size) {
        size_t room = GRANULE_SIZE - (uintptr_t)next % GRANULE_SIZE;
        size_t part = size < room ? size : room;

        access_granule(self, next, part, kind, at);
        next += part;
        size -= part;
    }
}

void mt_sched_plain_access(struct thread *self, const volatile void *address, size_t size,
                           bool write, struct position at)
{
    bool is_step = take_plain_step(self, write ? STEP_WRITE : STEP_READ, address, size, at);

    if (is_step && !write)
        mt_sched_looked(self, any_change(self), at.line + (uintptr_t)address);
    if (is_step ||
        !front_end_of(self)->sees_all_memory) /* all of a program's would drown the rest */
        TRACE_ROW(self, is_step ? ROW_STEP : ROW_NOTE, at, "{} {}", write ? "write" : "read",
                  LOCATION(address));

    access_range(self, address, size, write ? ACCESS_WRITE : ACCESS_READ, at);
}

void mt_sched_allocate_block(struct thread *self, const void *block, size_t size,
                             struct position at)
{
    if (settings_of(self)->races && !is_first_and_alone(self))
        access_range(self, block, size, ACCESS_ALLOCATE, at);
}
