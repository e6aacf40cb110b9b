/* Atomic operations, as the compiler's instrumentation reports them. */
#include "sched/memory/atomics.h"
#include "sched/memory/fences.h"
#include "sched/program/abi/futex_words.h"
#include "sched/program/abi/twins.h"
#include "sched/program/support/calls.h"
#include "sched/sync/sync.h"

/* gcc sets high bits for __sync builtins and lock elision. */
#define ORDER(order) ((order) & 7)

/* In a lead-in with company, atomics must be real. */
static struct thread *modelled_thread(void)
{
    struct thread *self = mt_sched_running;

    return mt_sched_has_had_company && self && is_first_and_alone(self) ? NULL : self;
}

static wide update(enum mt_sched_atomic_kind_ kind, const volatile void *address, size_t size,
                   wide operand, int order, struct position at)
{
    if (kind == MT_SCHED_LOAD_ && ORDER(order) == __ATOMIC_SEQ_CST && mt_sched_running)
        mt_sched_order_after_futex_update(mt_sched_running);
    show_twins_access(mt_sched_running, address, size, kind != MT_SCHED_LOAD_);
    return mt_sched_atomic_access(modelled_thread(), &(struct atomic){.kind = kind,
                                                                      .address = address,
                                                                      .size = (unsigned)size,
                                                                      .operand = operand,
                                                                      .order = ORDER(order),
                                                                      .at = at});
}

/* ---- What weak.h says of clang's compare-exchanges ---- */

static struct weakness {
    bool is_announced, has_failed;
} weaknesses[MAX_THREADS];

void mt_sched_next_is_weak_(void)
{
    if (mt_sched_running && has_rules(3))
        weaknesses[mt_sched_running->id].is_announced = true;
}

bool mt_sched_outcome_(bool has_succeeded)
{
    if (!mt_sched_running)
        return has_succeeded;

    struct weakness *weakness = &weaknesses[mt_sched_running->id];
    has_succeeded &= !weakness->has_failed;
    *weakness = (struct weakness){0};
    return has_succeeded;
}

/* A signal's handler may run at the step and have its own, so nothing is kept here across that. */
static bool take_announcement(void)
{
    if (!mt_sched_running || !weaknesses[mt_sched_running->id].is_announced)
        return false;
    weaknesses[mt_sched_running->id].is_announced = false;
    return true;
}

/* ---- Compare-exchanges ---- */

static wide compare_exchange(volatile void *address, size_t size, wide expected, wide desired,
                             int success, int failure, bool *failed_spuriously, struct position at)
{
    show_twins_access(mt_sched_running, address, size, true);
    return mt_sched_atomic_access(modelled_thread(),
                                  &(struct atomic){.kind = MT_SCHED_COMPARE_EXCHANGE_,
                                                   .address = address,
                                                   .size = (unsigned)size,
                                                   .expected = expected,
                                                   .operand = desired,
                                                   .order = ORDER(success),
                                                   .failure_order = ORDER(failure),
                                                   .failed_spuriously = failed_spuriously,
                                                   .at = at});
}

static bool compare_and_tell(volatile void *address, size_t size, void *expected, wide desired,
                             int success, int failure, bool weak, struct position at)
{
    wide wanted = 0;
    bool spurious = false;

    memcpy(&wanted, expected, size);

    wide found = compare_exchange(address, size, wanted, desired, success, failure,
                                  weak || take_announcement() ? &spurious : NULL, at);
    if (found != wanted)
        memcpy(expected, &found, size);
    return found == wanted && !spurious;
}

static wide compare_and_show(volatile void *address, size_t size, wide expected, wide desired,
                             int success, int failure, struct position at)
{
    bool spurious = false;
    wide found = compare_exchange(address, size, expected, desired, success, failure,
                                  take_announcement() ? &spurious : NULL, at);

    if (spurious)
        weaknesses[mt_sched_running->id].has_failed = true;
    return found;
}

/* ---- The instrumentation's calls ---- */

/* NOLINTBEGIN(bugprone-macro-parentheses): type is a type */
#define UPDATE(bits, type, name, kind)                                                          \
    type __tsan_atomic##bits##_##name(volatile void *address, type operand, int order)          \
    {                                                                                           \
        return (type)update(MT_SCHED_##kind##_, address, sizeof(type), operand, order, CALLER); \
    }

#define COMPARE_EXCHANGE(bits, type, name, weak)                                                  \
    int __tsan_atomic##bits##_##name(volatile void *address, type *expected, type desired,        \
                                     int success, int failure)                                    \
    {                                                                                             \
        return compare_and_tell(address, sizeof(type), expected, desired, success, failure, weak, \
                                CALLER);                                                          \
    }

#define ATOMICS(bits, type)                                                                       \
    type __tsan_atomic##bits##_load(const volatile void *address, int order)                      \
    {                                                                                             \
        return (type)update(MT_SCHED_LOAD_, address, sizeof(type), 0, order, CALLER);             \
    }                                                                                             \
    type __tsan_atomic##bits##_compare_exchange_val(volatile void *address, type expected,        \
                                                    type desired, int success, int failure)       \
    {                                                                                             \
        return (type)compare_and_show(address, sizeof(type), expected, desired, success, failure, \
                                      CALLER);                                                    \
    }                                                                                             \
    COMPARE_EXCHANGE(bits, type, compare_exchange_strong, false)                                  \
    COMPARE_EXCHANGE(bits, type, compare_exchange_weak, true)                                     \
    UPDATE(bits, type, store, STORE)                                                              \
    UPDATE(bits, type, exchange, EXCHANGE)                                                        \
    UPDATE(bits, type, fetch_add, ADD)                                                            \
    UPDATE(bits, type, fetch_sub, SUB)                                                            \
    UPDATE(bits, type, fetch_and, AND)                                                            \
    UPDATE(bits, type, fetch_or, OR)                                                              \
    UPDATE(bits, type, fetch_xor, XOR)                                                            \
    UPDATE(bits, type, fetch_nand, NAND)
/* NOLINTEND(bugprone-macro-parentheses) */

ATOMICS(8, uint8_t)
ATOMICS(16, uint16_t)
ATOMICS(32, uint32_t)
ATOMICS(64, uint64_t)
ATOMICS(128, wide)

void __tsan_atomic_thread_fence(int order)
{
    if (mt_sched_running)
        mt_sched_thread_fence(mt_sched_running, ORDER(order), CALLER);
}

/* ---- What the compiler leaves to libatomic: structures, and with clang all of 16 bytes ---- */

#define LIBATOMIC(name) __asm__("__atomic_" #name)

void load_any(size_t size, void *address, void *out, int order) LIBATOMIC(load);
void store_any(size_t size, void *address, void *value, int order) LIBATOMIC(store);
void exchange_any(size_t size, void *address, void *value, void *out, int order)
    LIBATOMIC(exchange);
bool compare_exchange_any(size_t size, void *address, void *expected, void *desired, int success,
                          int failure) LIBATOMIC(compare_exchange);

/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define ALIAS_16(name, of)                                           \
    __typeof__(__tsan_atomic128_##of) name##_16 LIBATOMIC(name##_16) \
        __attribute__((alias("__tsan_atomic128_" #of)));

ALIAS_16(load, load)
ALIAS_16(store, store)
ALIAS_16(exchange, exchange)
ALIAS_16(compare_exchange, compare_exchange_strong)
ALIAS_16(fetch_add, fetch_add)
ALIAS_16(fetch_sub, fetch_sub)
ALIAS_16(fetch_and, fetch_and)
ALIAS_16(fetch_or, fetch_or)
ALIAS_16(fetch_xor, fetch_xor)
ALIAS_16(fetch_nand, fetch_nand)

static bool is_lock_free(size_t size)
{
    return size <= sizeof(wide) && !(size & (size - 1));
}

static wide bits_of(const void *value, size_t size)
{
    wide bits = 0;

    if (value)
        memcpy(&bits, value, size);
    return bits;
}

/* As libatomic does it. Each of the three pointers may be NULL. Returns whether it was as expected.
 */
static bool update_under_lock(size_t size, char *object, const void *expected, const void *value,
                              void *out, struct position at)
{
    struct thread *self = mt_sched_running;

    if (self)
        mt_sched_mutex_lock(self, object, at);

    bool matches = !expected || memcmp(object, expected, size) == 0;
    if (self && value && matches && memcmp(object, value, size) != 0)
        mt_sched_worked(self);
    for (size_t i = 0; i < size; i++) { /* the value may be where the old one is to go */
        char old = object[i];

        if (value && matches)
            object[i] = ((const char *)value)[i];
        if (out && !(expected && matches))
            ((char *)out)[i] = old;
    }
    if (self)
        mt_sched_mutex_unlock(self, object, at);
    return matches;
}

static void update_any(enum mt_sched_atomic_kind_ kind, size_t size, void *address,
                       const void *value, void *out, int order, struct position at)
{
    if (!is_lock_free(size)) {
        update_under_lock(size, address, NULL, value, out, at);
        return;
    }

    wide old = update(kind, address, size, bits_of(value, size), order, at);
    if (out)
        memcpy(out, &old, size);
}

void load_any(size_t size, void *address, void *out, int order)
{
    update_any(MT_SCHED_LOAD_, size, address, NULL, out, order, CALLER);
}

void store_any(size_t size, void *address, void *value, int order)
{
    update_any(MT_SCHED_STORE_, size, address, value, NULL, order, CALLER);
}

void exchange_any(size_t size, void *address, void *value, void *out, int order)
{
    update_any(MT_SCHED_EXCHANGE_, size, address, value, out, order, CALLER);
}

bool compare_exchange_any(size_t size, void *address, void *expected, void *desired, int success,
                          int failure)
{
    struct position at = CALLER;

    if (!is_lock_free(size))
        return update_under_lock(size, address, expected, desired, expected, at);
    return compare_and_tell(address, size, expected, bits_of(desired, size), success, failure,
                            false, at);
}
