/* Each way to fail, and each way to get no verdict. */
#include <err.h>
#include <mt_list.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "case.h"

#define HERE "failures.c:[0-9]+"

static int counter;
static volatile int flag;
static atomic_int atomic_flag_word;
static int *volatile block;
static struct {
    unsigned char bytes[40];
} record, copy;

/* ---- Endings ---- */

CASE(an_abort, "", 1, "fatal signal: T0 aborts at " HERE ".*output: last words")
{
    begin_search();
    puts("last words");
    abort();
}

CASE(a_fault, "", 1, "gets signal 11.* " HERE)
{
    *block = 1;
}

CASE(an_exit_status, "", 1, "bad exit: T0 exits with status 3")
{
    begin_search();
    exit(3);
}

static void check_at_exit(void)
{
    assert(counter);
}

CASE(a_failure_at_exit, "", 1, "assertion failed: T0 at " HERE ": counter")
{
    atexit(check_at_exit);
}

CASE(also_after_pthread_exit, "", 1, "assertion failed: T0 at " HERE ": counter")
{
    a_failure_at_exit();
    pthread_exit(NULL);
}

CASE(an_exit_by_the_library, "", 1, "exits with status 4.*output: .*gives up")
{
    begin_search();
    errx(4, "gives up");
}

static int descend(const volatile char *above)
{
    volatile char frame[4096];

    frame[0] = above[0];
    return flag ? 0 : descend(frame) + frame[0];
}

CASE(a_stack_overflow, "", 1, "stack overflow")
{
    counter = descend("");
}

/* ---- Races ---- */

THREAD(increment)
{
    counter++;
}

CASE(a_race, "", 1, "plain write of counter.*T[12]: plain write after step [0-9]+, at " HERE)
{
    run_crowd(2, increment, NULL);
}

CASE(the_update_that_it_loses, "races=0", 1, "counter == 2")
{
    a_race();
    assert(counter == 2);
}

static void *increment_field(void *pair)
{
    ((int *)pair)[1]++;
    return NULL;
}

CASE(a_race_on_a_field_of_a_local, "", 1,
     "data race: .* of [a-z]+[].a-z0-9[]* before.* is a local variable on T0")
{
    int pair[2] = {0, 0};
    pthread_t thread;

    pthread_create(&thread, NULL, increment_field, pair);
    pair[1]++;
    pthread_join(thread, NULL);
}

THREAD(clear_record)
{
    memset(record.bytes + 30, 0, 8);
}

THREAD(copy_record)
{
    memcpy(&copy, &record, sizeof copy);
}

THREAD(assign_record)
{
    copy = record;
}

CASE(a_race_through_memset_and_memcpy, "", 1, "of record.bytes\\[30\\] before")
{
    run_pair(clear_record, copy_record);
}

CASE(a_race_through_an_assignment, "", 1, "of record.bytes\\[30\\] before")
{
    run_pair(clear_record, assign_record);
    counter = copy.bytes[30];
}

THREAD(print_record)
{
    assert(snprintf((char *)record.bytes, 4, "%d", 12345 + flag) == 5 &&
           !strcmp((char *)record.bytes, "123"));
}

CASE(a_race_through_snprintf, "", 1, "data race.* of record")
{
    run_crowd(2, print_record, NULL);
}

/* ---- The heap ---- */

THREAD(free_block)
{
    free(block);
}

CASE(a_use_after_free, "", 1, "use after free: T0 uses block1\\+4 at " HERE ", but T1 freed it")
{
    block = malloc(2 * sizeof *block);
    run_crowd(1, free_block, NULL);
    counter = block[1];
}

CASE(a_use_after_realloc, "", 1, "use after free")
{
    block = malloc(100000);
    free(realloc(block, 8));
    counter = block[20000];
}

CASE(a_double_free, "", 1, "double free: T. frees block1")
{
    block = malloc(1);
    run_crowd(2, free_block, NULL);
}

CASE(a_free_of_a_variable, "", 1, "frees counter at " HERE ", which malloc did not return")
{
    block = &counter;
    free_block(NULL);
}

/* ---- Spins ---- */

THREAD(spin_atomically)
{
    for (int expected = 1; !atomic_compare_exchange_weak(&atomic_flag_word, &expected, 2);)
        expected = 1;
}

THREAD(spin_plainly)
{
    while (!flag)
        continue;
}

THREAD(raise_flags)
{
    flag = 1;
    atomic_flag_word = 1;
}

PASSES(a_spin_is_a_wait, "runs=100:steps=3000")
{
    run_pair(spin_atomically, raise_flags);
}

PASSES(on_a_plain_variable_too, "runs=100:races=0:steps=3000")
{
    run_pair(spin_plainly, raise_flags);
}

CASE(though_that_is_a_race, "strategy=exhaustive", 1, "data race.* of flag")
{
    on_a_plain_variable_too();
}

CASE(an_endless_spin, "patience=10000", 1, "livelock: An endless spin: T1")
{
    run_crowd(1, spin_atomically, NULL);
}

CASE(an_endless_plain_spin, "patience=10000", 1, "livelock.*keeps running at " HERE)
{
    run_crowd(1, spin_plainly, NULL);
}

static int numbers[300000];

THREAD(add_up)
{
    for (int i = 0; i < 300000; i++)
        counter += flag + numbers[i];
}

PASSES(long_work, "runs=2:patience=10000")
{
    run_crowd(1, add_up, NULL);
}

/* ---- The list ---- */

static struct mt_list queue = MT_LIST_HEAD_INIT(queue), task = MT_LIST_HEAD_INIT(task);

THREAD(wake)
{
    if (!mt_list_inlist(&task))
        mt_list_append(&queue, &task);
}

THREAD(keep_a_link)
{
    mt_list_lock_next(&queue);
}

CASE(link_left_locked, "", 1, "never released: T1 took queue.next at " HERE)
{
    run_crowd(1, keep_a_link, NULL);
}

PASSES(exit_with_a_link_held, "")
{
    begin_search();
    mt_list_lock_next(&queue);
}

CASE(list_misuse, "", 1,
     "misuse: T.'s mt_list_append at " HERE " adds task.*The lists at the failure")
{
    run_crowd(2, wake, NULL);
}

/* ---- Outside the model ---- */

CASE(a_fork, "", 2, "uses fork")
{
    begin_search();
    fork();
}

PASSES(but_files_are_fine, "runs=3")
{
    FILE *file = tmpfile();

    begin_search();
    assert(write(fileno(file), "ab", 2) == 2 && read(fileno(file), &counter, 1) == 0);
}
