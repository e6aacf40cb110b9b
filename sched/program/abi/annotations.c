/* What code that sees ThreadSanitizer's macros tells it: orders, home-made locks, races that are
 * meant. The atomics and locks underneath are still modelled, so these only add to what they do. */
#include "sched/memory/shadow.h"
#include "sched/program/abi/exemptions.h"
#include "sched/program/support/calls.h"

#define ANNOTATION(name, ...) REPLACES void name(const char *file, int line, ##__VA_ARGS__)

struct annotation {
    struct object object;
    struct clock released, released_by_readers;
    int depth; /* to which a writer has locked it */
};

/* What it orders depends on which thread comes first, so the search must be able to try both. The
 * address may be any number, and is not touched. */
static struct annotation *step_on(const volatile void *address, struct position at)
{
    static const struct object_type type = {sizeof(struct annotation)};
    struct thread *self = mt_sched_running;

    if (is_threaded_under(3)) {
        mt_sched_step(self,
                      &(struct event){.kind = STEP_SYNC, .size = 1, .address = address, .at = at});
        mt_sched_looked(self, any_change(self), at.line);
        TRACE_STEP(self, "annotation on {}", OBJECT(address));
    }
    return shadow_object(address, &type);
}

/* ---- Orders ---- */

REPLACES void __tsan_acquire(const volatile void *address)
{
    if (mt_sched_running)
        clock_join(&mt_sched_running->clock, &step_on(address, CALLER)->released);
}

REPLACES void __tsan_release(const volatile void *address)
{
    if (mt_sched_running)
        release_into(mt_sched_running, &step_on(address, CALLER)->released);
}

#define SAME_AS(function, name)                    \
    ANNOTATION(name, const volatile void *address) \
    {                                              \
        FORWARD((function(address), 0));           \
    }

SAME_AS(__tsan_acquire, AnnotateHappensAfter)
SAME_AS(__tsan_acquire, WTFAnnotateHappensAfter)
SAME_AS(__tsan_release, AnnotateHappensBefore)
SAME_AS(__tsan_release, WTFAnnotateHappensBefore)

/* ---- Races that are meant ---- */

static void begin_ignoring(void)
{
    if (mt_sched_running)
        mt_sched_running->excuses++;
}

static void end_ignoring(void)
{
    struct thread *self = mt_sched_running;

    if (self && self->excuses > (self->suppressed_call != NULL))
        self->excuses--;
}

/* As in ThreadSanitizer, either pair of annotations covers both reads and writes. */
#define IGNORES(begin, end)   \
    REPLACES void begin(void) \
    {                         \
        begin_ignoring();     \
    }                         \
    REPLACES void end(void)   \
    {                         \
        end_ignoring();       \
    }

IGNORES(AnnotateIgnoreReadsBegin, AnnotateIgnoreReadsEnd)
IGNORES(AnnotateIgnoreWritesBegin, AnnotateIgnoreWritesEnd)
IGNORES(__tsan_ignore_thread_begin, __tsan_ignore_thread_end)
IGNORES(__tsan_mutex_pre_signal, __tsan_mutex_post_signal)
IGNORES(__tsan_mutex_post_divert,
        __tsan_mutex_pre_divert) /* a way out of one of the lock's calls */

ANNOTATION(AnnotateBenignRaceSized, const volatile void *address, size_t size)
{
    mt_sched_exempt_memory(address, size);
}

ANNOTATION(WTFAnnotateBenignRaceSized, const volatile void *address, size_t size)
{
    mt_sched_exempt_memory(address, size);
}

ANNOTATION(AnnotateBenignRace, const volatile void *address)
{
    mt_sched_exempt_memory(address, 1);
}

/* ---- Locks ---- */

/* The values are those of <sanitizer/tsan_interface.h>. */
enum {
    READ_LOCK = 1 << 3,
    TRY_FAILED = 1 << 5,
    RECURSIVE_LOCK = 1 << 6,
    RECURSIVE_UNLOCK = 1 << 7
};

static void note_locked(const volatile void *address, bool reads, int levels, struct position at)
{
    if (!mt_sched_running)
        return;

    struct annotation *lock = step_on(address, at);
    clock_join(&mt_sched_running->clock, &lock->released);
    if (!reads) {
        clock_join(&mt_sched_running->clock, &lock->released_by_readers);
        lock->depth += levels;
    }
}

/* Returns how many levels it gives up. */
static int note_unlocking(const volatile void *address, bool reads, bool wholly, struct position at)
{
    if (!mt_sched_running)
        return 1;

    struct annotation *lock = step_on(address, at);
    int levels = wholly ? lock->depth : 1;
    lock->depth -= reads ? 0 : levels;
    release_into(mt_sched_running, reads ? &lock->released_by_readers : &lock->released);
    return levels;
}

REPLACES void __tsan_mutex_pre_lock(void *address, unsigned flags)
{
    begin_ignoring();
}

REPLACES void __tsan_mutex_post_lock(void *address, unsigned flags, int levels)
{
    end_ignoring();
    if (!(flags & TRY_FAILED))
        note_locked(address, flags & READ_LOCK, flags & RECURSIVE_LOCK ? levels : 1, CALLER);
}

REPLACES int __tsan_mutex_pre_unlock(void *address, unsigned flags)
{
    begin_ignoring();
    return note_unlocking(address, flags & READ_LOCK, flags & RECURSIVE_UNLOCK, CALLER);
}

REPLACES void __tsan_mutex_post_unlock(void *address, unsigned flags)
{
    end_ignoring();
}

ANNOTATION(AnnotateRWLockAcquired, const volatile void *address, long writes)
{
    note_locked(address, !writes, 1, CALLER);
}

ANNOTATION(AnnotateRWLockReleased, const volatile void *address, long writes)
{
    note_unlocking(address, !writes, false, CALLER);
}
