#include "sched/program/abi/suppressed.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"
#include "sched/files/files.h"
#include "sched/files/suppressions.h"
#include "sched/memory/passes.h"
#include "sched/program/support/calls.h"
#include "sched/symbols/census.h"
#include "sched/symbols/frames.h"

/* The program may define these. */
OPTIONAL const char *__tsan_default_suppressions(void);
OPTIONAL const char *__tsan_default_options(void);

struct ranges mt_sched_suppressed_callers, mt_sched_suppressed_variables;

/* ---- Finding the lines ---- */

/* The last suppressions= among ThreadSanitizer's options, or else the fallback. */
static const char *path_in(const char *options, const char *fallback)
{
    static const char separators[] = " ,:\n\t\r";

    while (options && *(options += strspn(options, separators))) {
        struct span key = {options, strcspn(options, "= ,:\n\t\r")};
        const char *value = options + key.size + (options[key.size] == '=');
        bool is_quoted = *value == '"' || *value == '\'';
        size_t size = strcspn(value + is_quoted, is_quoted ? (char[]){*value, 0} : separators);

        if (span_is(key, "suppressions"))
            fallback = memcpy(mt_sched_map(size + 1), value + is_quoted, size);
        options = value + is_quoted + size;
        options += is_quoted && *options;
    }
    return fallback;
}

static void add_lines(struct known_races *known, const char *path)
{
    if (!*path)
        path = path_in(getenv("TSAN_OPTIONS"),
                       path_in(__tsan_default_options ? __tsan_default_options() : NULL, ""));
    if (*path) {
        struct span text;

        text.text = mt_sched_read_file(path, &text.size);
        mt_sched_suppressions_add(known, text, path);
    }
    if (__tsan_default_suppressions)
        mt_sched_suppressions_add(known, span_of(__tsan_default_suppressions() ?: ""),
                                  "__tsan_default_suppressions()");
}

/* ---- Finding their addresses: in a child, as reading symbols would disturb the heap ---- */

enum {
    CODE,
    CALLERS,
    VARIABLES,
    SET_COUNT
};

enum {
    MOST_RANGES = 1 << 20
};

static const struct known_races *lines;

static struct findings {
    struct ranges sets[SET_COUNT];
    struct range room[SET_COUNT][MOST_RANGES];
} *findings;

static void add_range(unsigned index, struct range range)
{
    struct ranges *set = &findings->sets[index];

    if (set->count && set->each[set->count - 1].end == range.start)
        set->each[set->count - 1].end = range.end;
    else if (set->count < MOST_RANGES)
        set->each[set->count++] = range;
    else
        mt_sched_give_up("the suppressions name over %d pieces of the program", MOST_RANGES);
}

static void consider(const char *name, struct range range, bool is_code)
{
    static const char *last_name; /* a file's comes many times in a row */
    static unsigned suppresses;

    if (name != last_name)
        suppresses = mt_sched_suppressions_match(lines, last_name = name);
    if (range.start >= range.end)
        return;
    if (is_code && suppresses & SUPPRESSES_ITS_ACCESSES)
        add_range(CODE, range);
    if (suppresses & SUPPRESSES_ITS_CALLEES)
        add_range(is_code ? CALLERS : VARIABLES, range);
}

static int by_start(const void *a, const void *b)
{
    uintptr_t first = ((const struct range *)a)->start, second = ((const struct range *)b)->start;

    return (first > second) - (first < second);
}

static void put_in_order(struct ranges *set)
{
    size_t count = 0;

    qsort(set->each, set->count, sizeof *set->each, by_start);
    for (const struct range *next = set->each; next < set->each + set->count; next++) {
        if (!count || next->start > set->each[count - 1].end)
            set->each[count++] = *next;
        else if (next->end > set->each[count - 1].end)
            set->each[count - 1].end = next->end;
    }
    set->count = count;
}

_Noreturn static void find_addresses(void)
{
    for (unsigned i = 0; i < SET_COUNT; i++)
        findings->sets[i].each = findings->room[i];
    if (!mt_sched_take_census(consider))
        fprintf(stderr, "mt_sched: no suppression applies. %s\n", mt_sched_why_no_lines());
    for (unsigned i = 0; i < SET_COUNT; i++)
        put_in_order(&findings->sets[i]);
    REAL(syscall)(SYS_exit_group, 0);
    __builtin_unreachable();
}

void mt_sched_load_suppressions(struct known_races *known, const char *path)
{
    int status = -1;

    add_lines(known, path);
    if (!*known->suppressions)
        return;
    lines = known;
    findings = mt_sched_map_shared(sizeof *findings);

    /* With no signal at its end, and no fork handlers, the program cannot notice it. */
    pid_t child = (pid_t)REAL(syscall)(SYS_clone, 0, 0, 0, 0, 0);
    if (child == 0)
        find_addresses();
    while (child > 0 && REAL(waitpid)(child, &status, __WALL) < 0 && errno == EINTR)
        continue;
    if (status)
        mt_sched_give_up("cannot find what the suppressions name");
    mt_sched_excused_code = findings->sets[CODE];
    mt_sched_suppressed_callers = findings->sets[CALLERS];
    mt_sched_suppressed_variables = findings->sets[VARIABLES];
}
