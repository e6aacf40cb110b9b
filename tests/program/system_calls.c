/* syscall(): futexes, membarrier, and the rest by number. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <linux/membarrier.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive"

static atomic_int word, other_word, waiting;
static int data;

static long futex(atomic_int *address, int operation, int value, const void *time, int last)
{
    long result =
        syscall(SYS_futex, address, operation | FUTEX_PRIVATE_FLAG, value, time, &other_word, last);

    return result < 0 ? -errno : result;
}

/* ---- Futexes ---- */

static int wakes_above = 1;

THREAD(add_under_a_futex_lock)
{
    if (!atomic_compare_exchange_strong(&word, &(int){0}, 1))
        while (atomic_exchange(&word, 2))
            futex(&word, FUTEX_WAIT, 2, NULL, 0);
    data++;
    if (atomic_exchange(&word, 0) > wakes_above)
        futex(&word, FUTEX_WAKE, 1, NULL, 0);
}

ALSO_NATIVELY(a_futex_lock, EXHAUSTIVE ":spurious=0")
{
    run_crowd(3, add_under_a_futex_lock, NULL);
    assert(data == 3);
}

CASE(a_lost_wake_up, EXHAUSTIVE, 1, "deadlock.*a wake of futex word")
{
    wakes_above = 2;
    a_futex_lock();
}

THREAD(wait_once)
{
    futex(&word, FUTEX_WAIT, 0, NULL, 0);
    assert(word);
}

THREAD(open_the_gate)
{
    word = 1;
    futex(&word, FUTEX_WAKE, INT_MAX, NULL, 0);
}

CASE(a_spurious_wake_up, EXHAUSTIVE, 1, "wakes spuriously")
{
    run_pair(wait_once, open_the_gate);
}

ALSO_NATIVELY(errors_and_timeouts, "runs=3:spurious=0")
{
    struct timespec start, end, brief = {0, 1000000};

    begin_search();
    clock_gettime(CLOCK_MONOTONIC, &start);
    assert(futex(&word, FUTEX_WAIT, 1, NULL, 0) == -EAGAIN);
    assert(futex(&word, FUTEX_WAIT, 0, &(struct timespec){0, -1}, 0) == -EINVAL);
    assert(futex(&word, FUTEX_WAIT_BITSET, 0, NULL, 0) == -EINVAL);
    assert(futex(&word, FUTEX_WAIT, 0, &brief, 0) == -ETIMEDOUT);
    assert(futex(&word, FUTEX_WAIT_BITSET, 0, &start, 1) == -ETIMEDOUT);
    assert(futex(&word, FUTEX_CMP_REQUEUE, 1, NULL, 1) == -EAGAIN);
    assert(futex(&word, FUTEX_WAKE, 1, NULL, 0) == 0);
    assert(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &end) == 0);
    assert((end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec >= brief.tv_nsec);
}

THREAD(wait_for_own_bit)
{
    assert(futex(&word, FUTEX_WAIT_BITSET, 0, NULL, 1 << index) == 0);
    waiting += 1 << index;
}

THREAD(move_both_and_wake_each)
{
    for (long moved = 0; moved < 2; sched_yield())
        moved += futex(&word, FUTEX_CMP_REQUEUE, 0, (void *)2, 0);
    assert(futex(&word, FUTEX_WAKE, 2, NULL, 0) == 0);
    assert(futex(&other_word, FUTEX_WAKE_BITSET, 2, NULL, 2) == 1);
    while (!waiting)
        sched_yield();
    assert(waiting == 2 && futex(&other_word, FUTEX_WAKE, 2, NULL, 0) == 1);
}

ALSO_NATIVELY(bitsets_and_requeues, "runs=200:spurious=0")
{
    run_crowd(2, wait_for_own_bit, move_both_and_wake_each);
}

/* A waker makes the call only if it finds a waiter counted. */
static enum {
    BY_STORE,
    BY_SEQ_CST_STORE,
    BY_UPDATE
} opens;

THREAD(count_and_wait)
{
    waiting++;
    while (!atomic_load_explicit(&word, memory_order_acquire))
        futex(&word, FUTEX_WAIT, 0, NULL, 0);
}

THREAD(open_and_look)
{
    if (opens == BY_UPDATE)
        atomic_fetch_add_explicit(&word, 1, memory_order_release);
    else if (opens == BY_STORE)
        atomic_store_explicit(&word, 1, memory_order_release);
    else
        word = 1;
    if (waiting)
        futex(&word, FUTEX_WAKE, 1, NULL, 0);
}

PASSES(the_kernel_reads_the_word_in_order, EXHAUSTIVE)
{
    opens = BY_SEQ_CST_STORE;
    run_pair(count_and_wait, open_and_look);
}

PASSES(a_release_update_will_do, EXHAUSTIVE)
{
    opens = BY_UPDATE;
    run_pair(count_and_wait, open_and_look);
}

CASE(a_release_store_will_not, EXHAUSTIVE, 1, "deadlock.*load waiting: 0 .seq_cst, stale")
{
    opens = BY_STORE;
    run_pair(count_and_wait, open_and_look);
}

CASE(other_operations, "", 2, "uses syscall\\(SYS_futex\\) with operation 6")
{
    begin_search();
    futex(&word, FUTEX_LOCK_PI, 0, NULL, 0);
}

/* ---- membarrier ---- */

static int seen[2], command = MEMBARRIER_CMD_PRIVATE_EXPEDITED;

THREAD(store_then_load)
{
    atomic_store_explicit(index ? &word : &other_word, 1, memory_order_relaxed);
    if (index)
        assert(syscall(SYS_membarrier, command, 0, 0) >= 0);
    atomic_signal_fence(memory_order_seq_cst);
    seen[index] = atomic_load_explicit(index ? &other_word : &word, memory_order_relaxed);
}

PASSES(one_side_fences_for_both, EXHAUSTIVE)
{
    assert(syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0) < 0 && errno == EPERM);
    syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, 0, 0);
    run_crowd(2, store_then_load, NULL);
    assert(seen[0] || seen[1]);
}

CASE(but_a_query_does_not, EXHAUSTIVE, 1, "assertion.*seen")
{
    command = MEMBARRIER_CMD_QUERY;
    one_side_fences_for_both();
}

/* ---- The rest ---- */

/* As programs have it that are older than glibc's. */
pid_t gettid(void)
{
    return (pid_t)syscall(SYS_gettid);
}

THREAD(check_own_id)
{
    assert(gettid() != getpid() && syscall(SYS_getpid) == getpid());
}

PASSES(by_number_as_by_name, "runs=3")
{
    time_t start = time(NULL);

    run_crowd(1, check_own_id, NULL);
    assert(syscall(SYS_nanosleep, &(struct timespec){1000, 0}, NULL) == 0);
    assert(time(NULL) - start >= 1000);
    assert(syscall(SYS_clock_nanosleep, 99, 0, &(struct timespec){0}, NULL) < 0 && errno == EINVAL);
    assert(syscall(SYS_close, syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDONLY)) == 0);
}

THREAD(ask_by_own_id)
{
    struct sched_param parameters;
    clockid_t clock;

    assert(syscall(SYS_sched_getparam, gettid(), &parameters) == 0);
    assert(sched_setscheduler(gettid(), sched_getscheduler(0), &parameters) == 0);
    assert(syscall(SYS_prlimit64, getpid(), RLIMIT_STACK, NULL, &(struct rlimit){0}) == 0);
    assert(clock_getcpuclockid(getpid(), &clock) == 0);
    assert(pthread_getcpuclockid(pthread_self(), &clock) == 0 && clock_getres(clock, NULL) == 0);
}

ALSO_NATIVELY(made_up_ids_are_accepted, "runs=2")
{
    run_crowd(1, ask_by_own_id, NULL);
}

CASE(refused_by_name, "", 2, "uses syscall\\(SYS_msgrcv\\) at system_calls.c")
{
    begin_search();
    syscall(SYS_msgrcv, -1, NULL, 0, 0, 0);
}

CASE(a_probe_for_io_uring, "runs=3", 0, "does not cover: - the program's use of io_uring")
{
    const long io_uring_setup = 425;

    begin_search();
    assert(syscall(io_uring_setup, 0, NULL) < 0 && errno == ENOSYS);
}

static timer_t timer;

ALSO_NATIVELY(a_timer_that_is_never_armed, "runs=3")
{
    assert(timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0);
    begin_search();
    assert(timer_delete(timer) == 0 && timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0);
    assert(setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL) == 0);
}

CASE(an_interval_timer_that_is, "", 2, "uses setitimer at system_calls.c")
{
    begin_search();
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {100, 0}}, NULL);
}

CASE(and_one_that_is, "", 2, "uses timer_settime")
{
    a_timer_that_is_never_armed();
    timer_settime(timer, 0, &(struct itimerspec){.it_value = {100, 0}}, NULL);
}
