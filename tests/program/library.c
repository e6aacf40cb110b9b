/* What the C library keeps to itself, and the other names that its calls go by. */
#define _GNU_SOURCE
#ifdef __OPTIMIZE__
#define _FORTIFY_SOURCE 2
#endif
#define _FILE_OFFSET_BITS 64
#include <pwd.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static const time_t epoch;
static volatile size_t size = 16;
static char shared[32];
static _Thread_local volatile long sink;

#define RACES(name, pattern, first, second)                 \
    THREAD(name##_side)                                     \
    {                                                       \
        char own[32] = "a b";                               \
                                                            \
        (void)own;                                          \
        sink = index ? (long)(second) : (long)(first);      \
    }                                                       \
    CASE(name, "runs=1:shrink=0", 1, "data race.*" pattern) \
    {                                                       \
        run_crowd(2, name##_side, NULL);                    \
    }

RACES(tokens, "libc_state_of_strtok", strtok(own, " "), strtok(own, ","))
RACES(times, "libc_state_of_localtime", localtime(&epoch), gmtime(&epoch))
RACES(variables, "libc_state_of_environ", getenv("A"), setenv("B", "", 1))
RACES(users, "libc_state_of_getpwuid", getpwuid(0), getpwuid(1))
RACES(doubles, "libc_state_of_drand48", drand48(), lrand48())
RACES(fortified_copies, "of shared", memcpy(shared, own, size), strcpy(shared, own))
RACES(fortified_prints, "of shared", snprintf(shared, size, "%s", own), memset(shared, 0, size))

THREAD(convert_under_a_lock)
{
    pthread_mutex_lock(&mutex);

    const struct tm *time = gmtime(&epoch);
    int decimals, sign;
    assert(time->tm_year == 70 && strcmp(ecvt(1.5, 2, &decimals, &sign), "15") == 0);
    pthread_mutex_unlock(&mutex);
    if (index == 2)
        sink = time->tm_year;
    sink = (long)getenv("A") + (long)strerror(0);
}

ALSO_NATIVELY(a_lock_is_enough, "strategy=exhaustive")
{
    run_crowd(2, convert_under_a_lock, NULL);
}

CASE(if_it_covers_the_result, "strategy=exhaustive", 1, "data race")
{
    run_crowd(3, convert_under_a_lock, NULL);
}

static long draws[2];

THREAD(draw)
{
    draws[index] = random();
}

CASE(random_has_no_race_but_has_an_order, "strategy=exhaustive", 1, "assertion.*draws")
{
    srandom(1);

    long first = random();
    srandom(1);
    run_crowd(2, draw, NULL);
    assert(draws[0] == first);
}

#define REFUSED(name, call)                    \
    CASE(refuses_##name, "", 2, "uses " #name) \
    {                                          \
        begin_search();                        \
        sink = call;                           \
    }

REFUSED(execl, execl("/bin/true", "true", NULL))
REFUSED(execlp, execlp("true", "true", NULL))
REFUSED(execle, execle("/bin/true", "true", NULL, environ))
REFUSED(lockf, lockf(STDIN_FILENO, F_TEST, 0))

CASE(the_lead_in_may_exec, "", 7, "^a b")
{
    execle("/bin/sh", "sh", "-c", "echo $0 $B; exit 7", "a", NULL, (char *[]){"B=b", NULL});
}

/* ---- A builtin is seen as its function is ---- */

static char copied[2][24];

THREAD(copy_by_builtin)
{
    __builtin_memcpy(copied[0], copied[1], sizeof *copied);
}

CASE(a_short_copy, "runs=1:shrink=0", 1, "data race.* of copied")
{
    run_crowd(2, copy_by_builtin, NULL);
}
