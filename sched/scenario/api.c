/* <mt_sched.h>, but for the history: checks each call, and hands it to the core. */
#include <mt_sched.h>

#include "sched/core/labels.h"
#include "sched/memory/atomics.h"
#include "sched/memory/fences.h"
#include "sched/memory/races.h"
#include "sched/scenario/scenario.h"
#include "sched/sync/sync.h"

struct thread *mt_sched_require_thread(const char *file, int line)
{
    if (!mt_sched_running)
        mt_sched_give_up("%s:%d: the scheduler is called from outside a scenario", file, line);
    return mt_sched_running;
}

__attribute__((always_inline)) static inline struct position here(const char *file, int line)
{
    NOTE_ENTRY();
    mt_sched_require_thread(file, line);
    return AT(file, line);
}

/* ---- Threads ---- */

int mt_sched_spawn_(void (*run)(void *), void *argument, const char *file, int line)
{
    return (int)mt_sched_start_thread(mt_sched_running, run, argument, SCENARIO_STACK_SIZE,
                                      here(file, line))
        ->serial;
}

void mt_sched_join_(int thread, const char *file, int line)
{
    struct position at = here(file, line);
    struct thread *other = mt_sched_thread_numbered((uint64_t)thread);

    if (!other)
        FAIL(FAILURE_MISUSE, at, "T{} joins thread {} at {}, and there is none such.",
             mt_sched_running->id, thread, at);
    mt_sched_thread_join(mt_sched_running, other, at);
}

void mt_sched_yield_(const char *file, int line)
{
    mt_sched_thread_yield(mt_sched_running, here(file, line));
}

int mt_sched_self(void)
{
    return (int)mt_sched_require_thread(__func__, 0)->serial;
}

/* ---- Checks, inputs and labels ---- */

void mt_sched_fail_(const char *file, int line, const char *format, ...)
{
    struct position at = here(file, line);
    va_list arguments;

    va_start(arguments, format);
    const char *message = mt_sched_vformat(format, arguments);
    va_end(arguments);
    mt_sched_fail_assertion(at, message);
}

unsigned mt_sched_choose(unsigned count)
{
    mt_sched_require_thread(__func__, 0);
    if (!count)
        FAIL(FAILURE_MISUSE, NOWHERE, "T{} calls mt_sched_choose(0), which has no answer.",
             mt_sched_running->id);
    note_hidden_change(mt_sched_running);
    return mt_sched_ask(
        &(struct question){.asker = mt_sched_running, .kind = QUESTION_DATA, .count = count});
}

unsigned mt_sched_rules_version_(void)
{
    return settings_of(mt_sched_require_thread(__func__, 0))->rules_version;
}

void mt_sched_name_(const volatile void *address, size_t size, const char *name)
{
    if (mt_sched_running)
        mt_sched_label(&mt_sched_given_labels, address, size, name);
}

void mt_sched_note_(const char *file, int line, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (mt_sched_running)
        TRACE_ROW(mt_sched_running, ROW_NOTE, AT(file, line), "{}",
                  mt_sched_vformat(format, arguments));
    va_end(arguments);
}

/* ---- Memory ---- */

void *mt_sched_plain_(const volatile void *address, size_t size, bool write, const char *file,
                      int line)
{
    /* With the program instrumented, the access itself is about to be reported. */
    if (mt_sched_running && !front_end_of(mt_sched_running)->sees_all_memory) {
        NOTE_ENTRY();
        mt_sched_plain_access(mt_sched_running, address, size, write, AT(file, line));
        mt_sched_running->spin.entry_frame = NULL; /* step or not, it has kept nothing */
        if (write)
            mt_sched_will_write(mt_sched_running, address, size);
    }
    return (void *)address;
}

static int checked_order(int order, struct position at)
{
    if (order < __ATOMIC_RELAXED || order > __ATOMIC_SEQ_CST)
        mt_sched_give_up("%s:%d: %d is not a memory order", at.file, (int)at.line, order);
    return order;
}

static uint64_t perform(struct atomic access, size_t size)
{
    if (size > sizeof(uint64_t) || size & (size - 1) || (uintptr_t)access.address & (size - 1))
        mt_sched_give_up("%s:%d: an atomic is of 1, 2, 4 or 8 bytes and aligned to its size; this "
                         "one of %zu is not",
                         access.at.file, (int)access.at.line, size);
    checked_order(access.order, access.at);
    checked_order(access.failure_order, access.at);
    access.size = (unsigned)size;
    return (uint64_t)mt_sched_atomic_access(mt_sched_running, &access);
}

uint64_t mt_sched_atomic_(enum mt_sched_atomic_kind_ kind, const volatile void *address,
                          size_t size, uint64_t operand, int order, const char *file, int line)
{
    NOTE_ENTRY();
    return perform((struct atomic){.kind = kind,
                                   .address = address,
                                   .operand = operand,
                                   .order = order,
                                   .at = AT(file, line)},
                   size);
}

bool mt_sched_compare_exchange_(volatile void *address, size_t size, void *expected,
                                uint64_t desired, int success, int failure, const char *file,
                                int line)
{
    NOTE_ENTRY();

    uint64_t wanted = size <= sizeof wanted ? (uint64_t)mt_sched_peek(expected, (unsigned)size) : 0;
    uint64_t found = perform((struct atomic){.kind = MT_SCHED_COMPARE_EXCHANGE_,
                                             .address = address,
                                             .operand = desired,
                                             .expected = wanted,
                                             .order = success,
                                             .failure_order = failure,
                                             .at = AT(file, line)},
                             size);

    if (found != wanted)
        mt_sched_poke(expected, (unsigned)size, found);
    return found == wanted;
}

void mt_sched_fence_(int order, const char *file, int line)
{
    mt_sched_thread_fence(mt_sched_running, checked_order(order, AT(file, line)), here(file, line));
}

/* ---- A mutex and a condition variable ---- */

void mt_sched_lock_(struct mt_sched_mutex *mutex, const char *file, int line)
{
    mt_sched_mutex_lock(mt_sched_running, mutex, here(file, line));
}

bool mt_sched_try_lock_(struct mt_sched_mutex *mutex, const char *file, int line)
{
    return mt_sched_mutex_try_lock(mt_sched_running, mutex, here(file, line));
}

void mt_sched_unlock_(struct mt_sched_mutex *mutex, const char *file, int line)
{
    mt_sched_mutex_unlock(mt_sched_running, mutex, here(file, line));
}

void mt_sched_wait_(struct mt_sched_cond *cond, struct mt_sched_mutex *mutex, const char *file,
                    int line)
{
    mt_sched_cond_wait(mt_sched_running, cond, mutex, here(file, line));
}

void mt_sched_wake_(struct mt_sched_cond *cond, bool all, const char *file, int line)
{
    mt_sched_cond_wake(mt_sched_running, cond, all, here(file, line));
}
