/* Races that are let pass, and searches that go on past a failure. */
#include <sched.h>
#include <stdatomic.h>

#include "case.h"

#define APART __attribute__((noinline))
#define LET_PASS "no failure in.*races that were let pass"

static int counter, other, tolerated_count;
static volatile int sink;

const char *__tsan_default_suppressions(void)
{
    return "# One of each.\n"
           "race:^tolerant_*caller$\n"
           "race_top:only_on_top\n"
           "race:tolerated_c\n"
           "deadlock:anything\n";
}

APART static void bump(int *variable)
{
    ++*variable;
}

THREAD(count)
{
    bump(&counter);
}

/* ---- Suppressions ---- */

APART static void tolerant_old_caller(void)
{
    bump(&counter);
}

THREAD(count_tolerantly)
{
    tolerant_old_caller();
}

CASE(a_caller_of_the_earlier_access, "strategy=exhaustive", 0, LET_PASS)
{
    run_pair(count_tolerantly, count);
}

CASE(a_caller_of_the_later_access, "runs=200", 0, LET_PASS)
{
    run_pair(count, count_tolerantly);
}

CASE(what_comes_of_it_is_searched, "", 1, "assertion failed.*counter == 2")
{
    run_pair(count_tolerantly, count);
    assert(counter == 2);
}

THREAD(count_both_ways)
{
    bump(&counter);
    tolerant_old_caller();
}

CASE(it_hides_no_race_of_another_caller, "runs=1:strategy=exhaustive", 1, "data race")
{
    run_pair(count_both_ways, count);
}

THREAD(go_on_to_another)
{
    tolerant_old_caller();
    bump(&other);
}

CASE(nor_of_what_follows_the_call, "", 1, "data race.* of other")
{
    run_crowd(2, go_on_to_another, NULL);
}

APART static void only_on_top(bool calls)
{
    if (calls)
        bump(&counter);
    else
        counter++;
}

THREAD(count_on_top)
{
    only_on_top(sink);
}

CASE(the_top_frame, "runs=50", 0, LET_PASS)
{
    run_crowd(2, count_on_top, NULL);
}

CASE(and_not_its_callees, "", 1, "data race")
{
    sink = true;
    the_top_frame();
}

THREAD(count_tolerated)
{
    bump(&tolerated_count);
}

CASE(a_variable, "runs=50", 0, LET_PASS)
{
    run_crowd(2, count_tolerated, NULL);
}

/* ---- All races ---- */

static volatile int turn, wants[2];
static int scratch[2][200];

/* Peterson's lock, with work of its own around it that must not make steps. */
THREAD(take_turns)
{
    for (int i = 0; i < 200; i++)
        scratch[index][i] = i + sink;
    if (other)
        turn = !index;
    wants[index] = 1;
    if (!other)
        turn = !index;
    while (wants[!index] && turn != index)
        continue;
    bump(&counter);
    wants[index] = 0;
}

CASE(volatile_atomics, "races=pass:runs=500:steps=300", 0, LET_PASS)
{
    run_crowd(2, take_turns, NULL);
    assert(counter == 2 && scratch[1][9] == 9);
}

CASE(with_a_bug, "races=pass:strategy=exhaustive", 1, "assertion failed")
{
    other = 1;
    volatile_atomics();
}

static int *_Atomic block;

THREAD(use_block)
{
    sink = *atomic_load_explicit(&block, memory_order_relaxed);
}

THREAD(free_block)
{
    free(atomic_load_explicit(&block, memory_order_relaxed));
}

CASE(a_race_with_a_free, "races=pass:strategy=exhaustive", 1, "use after free")
{
    block = calloc(1, sizeof *block);
    run_pair(use_block, free_block);
}

/* ---- Annotations ---- */

/* Weak, since the plain build that lists the cases has none of them. */
#define WEAK __attribute__((weak))
WEAK void AnnotateBenignRaceSized(const char *, int, const volatile void *, size_t, const char *);
WEAK void AnnotateIgnoreWritesBegin(const char *, int), AnnotateIgnoreWritesEnd(const char *, int);
WEAK void AnnotateHappensBefore(const char *, int, void *);
WEAK void AnnotateHappensAfter(const char *, int, void *);
WEAK void __tsan_mutex_create(void *, unsigned), __tsan_mutex_destroy(void *, unsigned);
WEAK void __tsan_mutex_pre_lock(void *, unsigned), __tsan_mutex_post_lock(void *, unsigned, int);
WEAK int __tsan_mutex_pre_unlock(void *, unsigned);
WEAK void __tsan_mutex_post_unlock(void *, unsigned), __tsan_external_write(void *, void *, void *);
WEAK void *__tsan_external_register_tag(const char *);

enum {
    READ_LOCK = 1 << 3
};

CASE(a_benign_race, "runs=50", 0, LET_PASS)
{
    AnnotateBenignRaceSized(__FILE__, __LINE__, &counter, sizeof counter, "a count");
    run_crowd(2, count, NULL);
}

CASE(covers_only_its_bytes, "", 1, "data race")
{
    AnnotateBenignRaceSized(__FILE__, __LINE__, &counter, 2, "half a count");
    run_crowd(2, count, NULL);
}

THREAD(ignore_for_a_while)
{
    AnnotateIgnoreWritesBegin(__FILE__, __LINE__);
    bump(&counter);
    AnnotateIgnoreWritesEnd(__FILE__, __LINE__);
    bump(&other);
}

CASE(ignoring_ends, "", 1, "data race.* of other")
{
    run_crowd(2, ignore_for_a_while, NULL);
}

static atomic_int word;

/* Its atomics order nothing, so all depends on the annotations. */
THREAD(count_under_own_lock)
{
    unsigned flags = other ? READ_LOCK : 0;

    __tsan_mutex_pre_lock(&word, flags);
    while (atomic_exchange_explicit(&word, 1, memory_order_relaxed))
        sched_yield();
    __tsan_mutex_post_lock(&word, flags, 0);
    bump(&counter);
    __tsan_mutex_pre_unlock(&word, flags);
    atomic_store_explicit(&word, 0, memory_order_relaxed);
    __tsan_mutex_post_unlock(&word, flags);
}

PASSES(an_annotated_lock, "runs=200")
{
    __tsan_mutex_create(&word, 0);
    run_crowd(2, count_under_own_lock, NULL);
    __tsan_mutex_destroy(&word, 0);
}

CASE(orders_no_two_readers, "", 1, "data race.* of counter")
{
    other = 1;
    an_annotated_lock();
}

THREAD(count_under_broken_lock)
{
    __tsan_mutex_pre_lock(&word, 0);
    while (word)
        sched_yield();
    word = 1;
    __tsan_mutex_post_lock(&word, 0, 0);
    bump(&counter);
    __tsan_mutex_pre_unlock(&word, 0);
    word = 0;
    __tsan_mutex_post_unlock(&word, 0);
}

CASE(nor_two_threads_that_both_hold_it, "strategy=exhaustive", 1, "data race.* of counter")
{
    run_crowd(2, count_under_broken_lock, NULL);
}

THREAD(announce)
{
    bump(&counter);
    AnnotateHappensBefore(__FILE__, __LINE__, &word);
    atomic_store_explicit(&word, 1, memory_order_relaxed);
}

THREAD(listen_and_count)
{
    while (!atomic_load_explicit(&word, memory_order_relaxed))
        continue;
    AnnotateHappensAfter(__FILE__, __LINE__, &word);
    bump(&counter);
}

PASSES(an_annotated_order, "runs=200")
{
    run_pair(announce, listen_and_count);
}

THREAD(write_externally)
{
    __tsan_external_write(&word, __builtin_return_address(0), __tsan_external_register_tag("word"));
}

CASE(an_access_that_a_library_reports, "", 1, "data race.* of word")
{
    run_crowd(2, write_externally, NULL);
}

#ifdef __clang__
#define UNCHECKED __attribute__((disable_sanitizer_instrumentation))
#else
#define UNCHECKED __attribute__((no_sanitize("thread")))
#endif

APART UNCHECKED static void *copy_unchecked(void *unused)
{
    memcpy(scratch[0], scratch[1], sizeof scratch[0]);
    return unused;
}

APART static void *copy_checked(void *unused)
{
    memcpy(scratch[0], scratch[1], sizeof scratch[0]);
    return unused;
}

#ifdef __x86_64__
CASE(a_copy_in_an_unchecked_function, "runs=50", 0, LET_PASS)
{
    run_pair(copy_unchecked, copy_checked);
}
#endif

CASE(but_not_in_any_other, "", 1, "data race.* of scratch")
{
    run_crowd(2, copy_checked, NULL);
}
