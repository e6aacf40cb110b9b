/* What is seen inside a library that mt-sched-cc did not compile. */
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "library.h"
#include "tests/program/case.h"

static int locks[2], count, flag, references = 2, *block;

THREAD(add_under_futex)
{
    futex_lock(locks);
    count++;
    futex_unlock(locks);
}

CASE(a_lock_orders, "strategy=exhaustive", 0, "in libplain.so - plain loads and stores")
{
    run_crowd(2, add_under_futex, NULL);
    assert(count == 2);
}

CASE(unless_it_is_unseen, "precompiled=unseen", 1, "data race")
{
    run_crowd(2, add_under_futex, NULL);
}

CASE(it_orders_in_one_run_too, "once=1", 0, "^ran")
{
    run_crowd(2, add_under_futex, NULL);
    puts("ran");
}

THREAD(add_under_own_lock)
{
    futex_lock(&locks[index]);
    count++;
    futex_unlock(&locks[index]);
}

CASE(its_neighbour_does_not, "", 1, "data race: .* of count")
{
    run_crowd(2, add_under_own_lock, NULL);
}

THREAD(add_in_two_parts)
{
    futex_lock(locks);
    int seen = count;
    futex_unlock(locks);
    futex_lock(locks);
    count = seen + 1;
    futex_unlock(locks);
}

CASE(a_lock_is_a_switch_point, "strategy=exhaustive", 1, "update locks.* count == 2")
{
    run_crowd(2, add_in_two_parts, NULL);
    assert(count == 2);
}

THREAD(add_under_spin_lock)
{
    spin_lock(locks);
    sched_yield();
    count++;
    spin_unlock(locks);
}

PASSES(a_spin_lock_works, "runs=500")
{
    run_crowd(3, add_under_spin_lock, NULL);
    assert(count == 3);
}

PASSES(in_the_exhaustive_search_too, "strategy=exhaustive")
{
    run_crowd(2, add_under_spin_lock, NULL);
}

THREAD(use_and_drop)
{
    block[index] = 1;
    if (drop_reference(&references))
        free(block);
}

PASSES(a_count_orders_its_free, "strategy=exhaustive")
{
    block = malloc(2 * sizeof *block);
    run_crowd(2, use_and_drop, NULL);
}

CASE(an_update_of_freed_memory, "", 1, "use after free.* drop_reference")
{
    int *volatile stale = malloc(sizeof *stale);

    begin_search();
    free(stale);
    drop_reference(stale);
}

THREAD(publish_in_library)
{
    count = 1;
    set_bit(&flag, 0);
}

THREAD(await_in_program)
{
    while (!__atomic_load_n(&flag, __ATOMIC_ACQUIRE))
        continue;
    assert(count == 1);
}

PASSES(the_programs_atomics_meet_them, "strategy=exhaustive")
{
    run_pair(await_in_program, publish_in_library);
}

THREAD(publish_plainly)
{
    set_bit(locks, 0);
    count = 1;
    store_plainly(&flag, 1);
}

THREAD(await_plainly)
{
    while (!load_plainly(&flag))
        sched_yield();
    assert(count == 1);
}

CASE(an_unseen_order_is_owned_up_to, "", 1, "data race.* a plain store and a plain load")
{
    run_pair(await_plainly, publish_plainly);
}

CASE(a_futex_that_goes_round_us_is_refused, "", 2, "futex by the syscall instruction.*main.c")
{
    begin_search();
    assert(call_directly(SYS_getppid) > 0);
    call_directly(SYS_futex);
}

THREAD(wait_slowly)
{
    assert(await_slowly(&flag) < 1000);
}

THREAD(raise_flag)
{
    set_bit(&flag, 0);
}

PASSES(a_loop_of_yields_is_not_followed, "strategy=random:runs=300")
{
    run_pair(wait_slowly, raise_flag);
}

PASSES(cycles_are_virtual_too, "runs=3")
{
    begin_search();

    unsigned long before = count_cycles();
    sleep(1000);
    assert((count_cycles() - before) / 1000000000 == 1000);
}

THREAD(run_shapes)
{
    assert(updates_work());
}

PASSES(moved_code_does_the_same, "runs=200")
{
    run_crowd(2, run_shapes, NULL);
}
