/* What the default search says of a program in which it finds nothing, and how it treats an exit.
 */
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../program/case.h"

#define SAMPLE "That is a sample, from seed=1, and not a proof\\. It saw "

static atomic_int counter, own[3];

/* ---- Counting behaviours ---- */

THREAD(add_twice)
{
    counter++;
    counter++;
}

/* Three threads' two updates have 6! / 2!^3 orders. */
CASE(every_order_is_one, "strategy=random:runs=10000", 0,
     SAMPLE "90 distinct behaviours, and no new one")
{
    run_crowd(3, add_twice, NULL);
}

CASE(jobs_do_not_count_one_twice, "strategy=random:runs=10000:jobs=3", 0, SAMPLE "90 distinct")
{
    every_order_is_one();
}

THREAD(keep_to_itself)
{
    own[index] += counter;
    own[index] += counter;
}

CASE(independent_steps_make_none, "strategy=random:runs=200", 0, SAMPLE "1 distinct behaviour,")
{
    run_crowd(3, keep_to_itself, NULL);
}

THREAD(claim)
{
    atomic_compare_exchange_strong(&counter, &(int){0}, 1);
}

CASE(nor_does_the_order_of_losers, "strategy=pct:runs=500", 0, SAMPLE "4 distinct behaviours,")
{
    run_crowd(4, claim, NULL);
}

THREAD(add_ten)
{
    for (int i = 0; i < 10; i++)
        counter++;
}

CASE(a_large_program_has_more, "runs=500", 0,
     "in 500 executions.*" SAMPLE "[0-9]+ distinct behaviours, and new ones were still coming")
{
    run_crowd(3, add_ten, NULL);
}

/* ---- Finishing ---- */

CASE(a_small_one_is_finished, "", 0, "in 1000 executions.* is complete.* part took 90 of")
{
    every_order_is_one();
}

CASE(and_still_gets_the_runs_asked_for, "runs=2500:jobs=2", 0, "in 2500 executions.* is complete")
{
    every_order_is_one();
}

THREAD(add_thrice)
{
    for (int i = 0; i < 3; i++)
        counter++;
}

CASE(a_larger_one_takes_several_stints, "", 0, "is complete.* part took 1680 of")
{
    run_crowd(3, add_thrice, NULL);
}

static void run_twins(void *(*run)(void *))
{
    pthread_t threads[3];

    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, run, NULL);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
}

CASE(a_reduction_that_omits_is_made_up_for, "", 0, "in 10000 executions.* is complete.*start alike")
{
    run_twins(add_twice);
}

CASE(and_is_not_laid_to_a_sample, "runs=500", 0, "last tenth\\. $")
{
    run_twins(add_ten);
}

CASE(one_that_outlasts_the_budget_is_a_sample, "runs=120", 0, "in 120 executions.*" SAMPLE)
{
    every_order_is_one();
}

CASE(as_is_one_with_a_bound, "runs=1000:preemptions=1", 0, SAMPLE)
{
    every_order_is_one();
}

THREAD(poll_for_long)
{
    for (int i = 0; i < 100 && !counter; i++)
        continue;
}

CASE(a_long_poll_cuts_an_exhaustive_search, "strategy=exhaustive:runs=200", 0, "was cut")
{
    run_pair(poll_for_long, claim);
}

CASE(so_that_is_a_sample_too, "runs=2000", 0, SAMPLE)
{
    a_long_poll_cuts_an_exhaustive_search();
}

/* What a constructor maps outlasts every execution. */
static int *executions;

__attribute__((constructor)) static void map_executions(void)
{
    executions = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

CASE(or_one_that_does_not_repeat, "runs=400", 0, SAMPLE ".*could not be searched exhaustively")
{
    begin_search();
    if (++*executions == 110)
        counter++;
    every_order_is_one();
}

/* ---- Exits ---- */

THREAD(fail_after_much_work)
{
    for (int i = 0; i < 500; i++)
        own[0]++;
    assert(!"reached");
}

CASE(an_exit_waits_for_other_threads, "runs=1", 1, "reached")
{
    pthread_create(&(pthread_t){0}, NULL, fail_after_much_work, NULL);
}

THREAD(work_for_ever)
{
    for (;;)
        own[0]++;
}

PASSES(but_not_for_ever, "runs=100:steps=5000")
{
    pthread_create(&(pthread_t){0}, NULL, work_for_ever, NULL);
}

THREAD(bark)
{
    sleep(60);
    abort();
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;

THREAD(bark_at_a_timeout)
{
    struct timespec deadline = {time(NULL) + 60, 0};

    pthread_mutex_lock(&lock);
    while (pthread_cond_timedwait(&never, &lock, &deadline) == 0)
        continue;
    abort();
}

PASSES(nor_for_a_watchdog, "runs=500")
{
    pthread_create(&(pthread_t){0}, NULL, bark, NULL);
    pthread_create(&(pthread_t){0}, NULL, bark_at_a_timeout, NULL);
    run_crowd(2, add_twice, NULL);
}
