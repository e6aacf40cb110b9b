/* Heap faults, in a library that mt-sched-cc compiles. */
#include <stdatomic.h>
#include <unistd.h>

#include "cases.h"

static volatile size_t twenty = 20;
static char *volatile block;

static void past_the_end(void)
{
    block[twenty] = 1;
}

static void before_the_start(void)
{
    block[19 - twenty] = 1;
}

static void by_a_copy(void)
{
    memset(block + 1, 1, twenty);
}

static void by_an_atomic(void)
{
    atomic_fetch_add((atomic_int *)(block + twenty), 1);
}

static void by_the_library(void)
{
    memccpy(block, "more than twenty letters", 0, 2 * twenty);
    free(block);
}

static void after_free(void)
{
    free(block);
    *block = 1; /* NOLINT(clang-analyzer-unix.Malloc) */
}

static void inner_free(void)
{
    free(block + twenty / 5);
}

static void to_the_last_byte(void)
{
    memset(block, 1, twenty);
    block = realloc(block, 2 * twenty); /* NOLINT(bugprone-suspicious-realloc-usage) */
    assert(block[19] == 1 && !malloc((size_t)-1 / twenty));
    block[39] = 1;
    free(block);
}

int main(int argc, char **argv)
{
    static const struct named_case cases[] = {
        NAMED(past_the_end),   NAMED(before_the_start), NAMED(by_a_copy),  NAMED(by_an_atomic),
        NAMED(by_the_library), NAMED(after_free),       NAMED(inner_free), NAMED(to_the_last_byte)};

    begin_search();
    block = malloc(twenty);
    run_named(cases, argv[argc - 1]);
    return 0;
}
