/* Big buffers: their granules share histories, yet races on them are found to the byte. */
#include <stdio.h>
#include <stdlib.h>

#include "sched/base/arena.h"
#include "sched/strategy/dice.h"
#include "tests/sched/harness.h"

enum {
    SIZE = 1 << 18
};

static _Alignas(16) char buffer[SIZE];

struct range {
    size_t start, size;
    bool writes;
};

static void declare(const char *base, struct range range)
{
    mt_sched_plain_(base + range.start, range.size, range.writes, __FILE__, __LINE__);
}

/* ---- Random loops and ranges, against a model with a flag for each byte ---- */

static struct pattern {
    struct range first;
    size_t stride, count;
} loops[6];

static struct range probe;
static bool was_read[SIZE], was_written[SIZE];
static int done;

static void for_each_access(void (*each)(const char *base, struct range range))
{
    for (const struct pattern *loop = loops; loop < loops + sizeof loops / sizeof *loops; loop++) {
        struct range range = loop->first;

        for (size_t i = 0; i < loop->count && range.start + range.size <= SIZE; i++) {
            each(buffer, range);
            range.start += loop->stride;
        }
    }
}

static void add_to_model(const char *base __attribute__((unused)), struct range range)
{
    memset((range.writes ? was_written : was_read) + range.start, true, range.size);
}

static bool model_races(size_t byte)
{
    return was_written[byte] || (probe.writes && was_read[byte]);
}

THREAD(run_loops)
{
    for_each_access(declare);
    mt_sched_store(&done, 1, RELAXED);
}

THREAD(probe_afterwards)
{
    while (!mt_sched_load(&done, RELAXED))
        mt_sched_yield();
    declare(buffer, probe);
}

static void loops_and_probe(void)
{
    done = 0;
    mt_sched_name(&buffer, "buffer");
    run_threads(run_loops, probe_afterwards);
}

static void choose_loops(struct dice *dice)
{
    for (struct pattern *loop = loops; loop < loops + sizeof loops / sizeof *loops; loop++) {
        size_t size = 1 + dice_below(dice, 2U << 5 * dice_below(dice, 4));

        *loop = (struct pattern){{dice_below(dice, SIZE), size, dice_below(dice, 2)},
                                 size + dice_below(dice, 24),
                                 1 + SIZE / 8 / (size + 8)};
    }
    memset(was_read, false, SIZE);
    memset(was_written, false, SIZE);
    for_each_access(add_to_model);
}

TEST(a_race_is_found_at_just_the_bytes_that_were_touched)
{
    struct dice dice = {.state = 1};
    unsigned races = 0;

    for (int round = 0; round < 30; round++) {
        choose_loops(&dice);
        probe = (struct range){.start = 1 + dice_below(&dice, SIZE - 1), .writes = round % 2};

        /* All of a gap between the accesses, and then one byte more. */
        while (probe.start < SIZE && model_races(probe.start))
            probe.start++;
        while (probe.start + probe.size < SIZE && !model_races(probe.start + probe.size))
            probe.size++;
        expect_pass(explore(loops_and_probe, "runs=1"));
        if (probe.start + probe.size < SIZE) {
            char verdict[100];

            snprintf(verdict, sizeof verdict, "data race: .* of buffer\\+%zu before T2's",
                     probe.start + probe.size++);
            expect_failure(explore(loops_and_probe, "runs=1:shrink=0"), verdict);
            races++;
        }
    }
    assert_true(races >= 15);
}

/* ---- Big blocks ---- */

static char *block;
static thread_function *first, *second;

static void with_block(void)
{
    done = 0;
    block = calloc(1, SIZE);
    mt_sched_name((char(*)[SIZE])block, "block");
    run_threads(first, second);
}

static const struct run *search(thread_function *a, thread_function *b)
{
    first = a;
    second = b;
    return explore(with_block, "strategy=exhaustive");
}

THREAD(free_block)
{
    free(block);
}

THREAD(write_middle)
{
    declare(block, (struct range){100003, 50000, true});
}

THREAD(load_in_middle)
{
    mt_sched_load(block + 120001, RELAXED);
}

TEST(a_range_meets_the_atomics_and_the_free_of_its_block)
{
    expect_failure(search(load_in_middle, write_middle), "atomic read of block\\+120001 before");
    expect_failure(search(write_middle, load_in_middle), "plain write of block\\+120001 before");
    expect_failure(search(write_middle, free_block), "write of block\\+100003 before T2's free");
    expect_failure(search(free_block, load_in_middle), "T2 uses block\\+120001 at");
}

/* ---- What it costs ---- */

THREAD(fill_in_three_ways)
{
    const char *before = mt_sched_arena.next;

    declare(buffer, (struct range){0, SIZE, true});
    mt_sched_assert(mt_sched_arena.next - before < SIZE / 16);
    for (size_t start = 0; start < SIZE; start += 8)
        declare(buffer, (struct range){start, 8, true});
    for (size_t start = 0; start + 12 <= SIZE; start += 12) {
        declare(buffer, (struct range){start, 4, true});
        declare(buffer, (struct range){start + 4, 8, false});
    }
    mt_sched_assert(mt_sched_arena.next - before < (ptrdiff_t)2 * SIZE);
}

static void one_filler(void)
{
    run_threads(fill_in_three_ways);
}

TEST(a_buffer_s_granules_share_their_histories)
{
    expect_pass(explore(one_filler, "runs=1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_race_is_found_at_just_the_bytes_that_were_touched),
        cmocka_unit_test(a_range_meets_the_atomics_and_the_free_of_its_block),
        cmocka_unit_test(a_buffer_s_granules_share_their_histories),
    };

    setvbuf(stderr, NULL, _IOLBF, 0); /* these reports are long */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
