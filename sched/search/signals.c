#include "sched/search/signals.h"

#include <signal.h>
#include <stddef.h>
#include <time.h>

#include "sched/base/libc.h"

static const int numbers[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};

#define COUNT (sizeof numbers / sizeof *numbers)

static struct handling {
    struct sigaction actions[COUNT];
    sigset_t blocked;
} users, programs;

static bool paused;
static volatile sig_atomic_t is_interrupted;

static void note(struct handling *handling)
{
    for (size_t i = 0; i < COUNT; i++)
        REAL(sigaction)(numbers[i], NULL, &handling->actions[i]);
    REAL(sigprocmask)(SIG_SETMASK, NULL, &handling->blocked);
}

static void apply(const struct handling *handling)
{
    for (size_t i = 0; i < COUNT; i++)
        REAL(sigaction)(numbers[i], &handling->actions[i], NULL);
    REAL(sigprocmask)(SIG_SETMASK, &handling->blocked, NULL);
}

void mt_sched_signals_start(void)
{
    note(&users);
    users.actions[0].sa_handler = SIG_DFL; /* or a worker's status could be lost */
}

void mt_sched_signals_pause(void)
{
    note(&programs);
    apply(&users);
    paused = true;
}

/* timeout(1) signals its child and then the whole group, which is one request. */
static void on_interrupt(int signal)
{
    const long long echo = 200000000; /* nanoseconds */
    static long long last;
    struct timespec time;

    REAL(clock_gettime)(CLOCK_MONOTONIC, &time);

    long long now = time.tv_sec * 1000000000LL + time.tv_nsec;
    if (!last || now - last > echo)
        is_interrupted = true;
    last = now;
}

void mt_sched_catch_interrupts(void)
{
    static const int interrupts[] = {SIGINT, SIGTERM};
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART}, earlier;

    if (!paused)
        note(&programs);
    paused = true;
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++)
        if (REAL(sigaction)(interrupts[i], NULL, &earlier) == 0 && earlier.sa_handler != SIG_IGN)
            REAL(sigaction)(interrupts[i], &action, NULL);
}

bool mt_sched_is_interrupted(void)
{
    return is_interrupted;
}

void mt_sched_forget_interrupt(void)
{
    is_interrupted = false;
}

void mt_sched_signals_resume(void)
{
    if (paused)
        apply(&programs);
}
