#include "sched/search/signals.h"

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "sched/base/libc.h"

static const int numbers[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};

#define COUNT (sizeof numbers / sizeof *numbers)

static struct handling {
    struct sigaction actions[COUNT];
    sigset_t blocked;
} users, programs;

static bool paused;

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

void mt_sched_signals_resume(void)
{
    if (paused)
        apply(&programs);
}
