/* Futexes and membarrier: what libraries build their own locks from. */
#include <linux/futex.h>
#include <linux/membarrier.h>
#include <unistd.h>

#include "sched/program/abi/futex_words.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/kernel/wait.h"
#include "sched/sync/sync.h"

/* ---- Waiting ---- */

static struct thread_set queued;

static struct sleeper {
    struct wait wait; /* whose object is the word */
    uint32_t bits;
} *sleepers[MAX_THREADS];

static bool was_woken(struct thread *sleeper)
{
    sleeper->enabled_by = sleeper->woken_by;
    return !set_has(&queued, sleeper->id);
}

static struct blame blame_nobody(const struct thread *sleeper)
{
    return (struct blame){PHRASE("a wake of futex {}", OBJECT(sleepers[sleeper->id]->wait.object)),
                          NO_THREAD};
}

static int wait_on(const uint32_t *word, uint32_t expected, int64_t deadline, uint32_t bits,
                   struct position at)
{
    static const struct guard guard = {.is_open = was_woken, .blame = blame_nobody};
    struct thread *self = mt_sched_running;
    struct sleeper sleeper = {{word, &guard, NULL, NULL, deadline, at, ENDS_BY_HANDLER}, bits};
    uint32_t previous_step = self->last_step;
    int error = 0;

    if (is_bad_deadline(deadline))
        return EINVAL;
    mt_sched_sync_event(self, &(struct event){.kind = STEP_SYNC,
                                              .size = has_rules(3) ? sizeof *word : 1,
                                              .address = word,
                                              .at = at});
    if (has_rules(3))
        mt_sched_read_futex_word(self, word, previous_step);
    TRACE_STEP(self, "futex wait on {}{}", OBJECT(word), *word == expected ? "" : ": it changed");
    if (*word != expected)
        return EAGAIN;
    sleepers[self->id] = &sleeper;
    set_add(&queued, self->id);
    if (mt_sched_wakes_spuriously(self))
        mt_sched_wake_spuriously(self, word, at);
    else
        error = mt_sched_wait(&sleeper.wait);
    set_remove(&queued, self->id);
    return mt_sched_should_restart(error, deadline) ? wait_on(word, expected, deadline, bits, at)
                                                    : error;
}

/* ---- Waking ---- */

static struct thread_set sleepers_on(const uint32_t *word, uint32_t bits)
{
    struct thread_set found = {{0}};

    FOR_EACH_THREAD (id, &queued)
        if (sleepers[id]->wait.object == word && sleepers[id]->bits & bits)
            set_add(&found, id);
    return found;
}

/* Wakes some and moves more to the other word, and returns how many that makes. The strategy says
 * with which to begin. That reaches every choice of one, or of all but one. */
static int wake_and_move(struct thread_set found, unsigned wakes, unsigned moves,
                         const uint32_t *other_word)
{
    struct thread *self = mt_sched_running;
    unsigned count = set_count(&found), first = 0, done = 0;

    if (wakes < count)
        first =
            mt_sched_ask(&(struct question){.asker = self, .kind = QUESTION_WAKE, .count = count});
    if (wakes + 1 < count && (wakes > 1 || (wakes && moves && moves < count - wakes)))
        self->execution->plan.result->omissions |= OMITS_CHOICES_OF_A_FUTEX;
    for (; done < count && done < wakes + moves; done++) {
        struct thread *other =
            self->execution->view.threads[set_nth(&found, (first + done) % count)];

        if (done < wakes) {
            set_remove(&queued, other->id);
            other->woken_by = steps_so_far(self);
            release_into(self, &other->clock);
        } else {
            sleepers[other->id]->wait.object = other_word;
            if (other->pending.kind == STEP_RETRY) /* it is about to look again, or time out */
                other->pending.address = other_word;
        }
    }
    return (int)done;
}

/* It does not touch the word, which may well have been freed by the thread that it let go. */
static int wake(const uint32_t *word, int count, uint32_t bits, struct position at)
{
    struct thread *self = mt_sched_running;

    mt_sched_step(self, &(struct event){.kind = STEP_SYNC, .size = 1, .address = word, .at = at});

    int woken = wake_and_move(sleepers_on(word, bits), count > 0 ? (unsigned)count : 1, 0, NULL);
    TRACE_STEP(self, "futex wake {}: wakes {}", OBJECT(word), woken);
    return woken;
}

static int requeue(const uint32_t *word, int wakes, int moves, const uint32_t *other_word,
                   const uint32_t *expected, struct position at)
{
    if (wakes < 0 || moves < 0)
        return with_errno(EINVAL);
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_GLOBAL, .at = at});
    TRACE_STEP(mt_sched_running, "futex requeue from {} to {}", OBJECT(word), OBJECT(other_word));
    if (expected && *word != *expected)
        return with_errno(EAGAIN);
    return wake_and_move(sleepers_on(word, FUTEX_BITSET_MATCH_ANY), (unsigned)wakes,
                         (unsigned)moves, other_word);
}

/* ---- The call ---- */

static long futex(uint32_t *word, int operation, uint32_t value, const struct timespec *time,
                  uint32_t *other_word, uint32_t last)
{
    struct position at = CALLER;
    int command = operation & FUTEX_CMD_MASK;
    clockid_t clock = operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;

    if (!mt_sched_running || (mt_sched_has_company() && !(operation & FUTEX_PRIVATE_FLAG)))
        return REAL(syscall)(SYS_futex, word, operation, value,
                             command == FUTEX_WAIT_BITSET ? mt_sched_real_time(clock, time) : time,
                             other_word, last);
    if ((uintptr_t)word % sizeof *word ||
        (!last && (command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET)))
        return with_errno(EINVAL);
    switch (command) {
    case FUTEX_WAIT:
        return with_errno(
            wait_on(word, value, mt_sched_deadline_after(time), FUTEX_BITSET_MATCH_ANY, at));
    case FUTEX_WAIT_BITSET:
        return with_errno(wait_on(word, value, mt_sched_deadline_at(clock, time), last, at));
    case FUTEX_WAKE:
        return wake(word, (int)value, FUTEX_BITSET_MATCH_ANY, at);
    case FUTEX_WAKE_BITSET:
        return wake(word, (int)value, last, at);
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
        return requeue(word, (int)value, (int)(intptr_t)time, other_word,
                       command == FUTEX_REQUEUE ? NULL : &last, at);
    default:
        mt_sched_refuse(mt_sched_format("syscall(SYS_futex) with operation %d", command), at);
    }
}

BY_NUMBER_IS(futex, futex((void *)a, (int)b, (uint32_t)c, (void *)d, (void *)e, (uint32_t)f))

/* ---- membarrier ---- */

/* Each thread executes a full fence where it stands, after the caller's past and before its future.
 */
static void fence_all_threads(struct thread *self, struct position at)
{
    const struct view *view = &self->execution->view;
    struct clock before = {0};

    mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .at = at});
    TRACE_STEP(self, "membarrier");
    release_into(self, &before);
    for (unsigned id = 0; id < view->thread_count; id++) {
        struct thread *other = view->threads[id];

        if (other != self) {
            release_into(other, &self->clock);
            clock_join(&other->clock, &before);
        }
    }
}

static int membarrier(int command, unsigned flags)
{
    enum {
        NEEDS_REGISTERING =
            MEMBARRIER_CMD_PRIVATE_EXPEDITED | MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE,
        FENCES = NEEDS_REGISTERING | MEMBARRIER_CMD_GLOBAL | MEMBARRIER_CMD_GLOBAL_EXPEDITED,
        ALL = 2 * MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE - 1
    };
    static int registered; /* the command that registers for one is the next bit up */

    if (flags || command & ~ALL || command & (command - 1))
        return with_errno(EINVAL);
    if (command & NEEDS_REGISTERING & ~registered)
        return with_errno(EPERM);
    if (!(command & FENCES))
        registered |= command >> 1;
    else if (mt_sched_running)
        fence_all_threads(mt_sched_running, CALLER);
    return command == MEMBARRIER_CMD_QUERY ? ALL : 0;
}

BY_NUMBER_IS(membarrier, membarrier((int)a, (unsigned)b))
