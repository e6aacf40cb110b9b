/* Once warm, executions make no system call and allocate nothing. */
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <mt_list.h>
#include <mt_sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sched/files/options.h"
#include "sched/scenario/scenario.h"
#include "sched/strategy/strategies.h"
#include "tests/cmocka.h"

enum {
    ALLOCATED = 3,
    CANNOT_TELL = 4
};

static bool warm;
static void (*extra)(void);

void *__libc_malloc(size_t size);

void *malloc(size_t size)
{
    if (warm)
        _exit(ALLOCATED);
    return __libc_malloc(size);
}

static struct mt_list head, elements[3];

static void append_and_pop(void *element)
{
    mt_list_append(&head, element);
    mt_sched_assert(mt_list_pop(&head));
}

void mt_sched_scenario(void)
{
    mt_list_init(&head);
    for (int i = 0; i < 3; i++)
        mt_sched_spawn(append_and_pop, mt_list_init(&elements[i]));
    if (extra)
        extra();
}

static void forbid_system_calls(void)
{
    struct sock_filter only_exit[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
    };

    signal(SIGSYS, SIG_DFL);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, only_exit}) != 0)
        _exit(CANNOT_TELL);
}

_Noreturn static void execute_many(void)
{
    static struct options options;

    mt_sched_options_init(&options);

    struct plan plan = {.front_end = &mt_sched_scenario_subject()->front_end,
                        .observers = &mt_sched_observers,
                        .settings = mt_sched_options_settings(&options),
                        .strategy = mt_sched_mixed_strategy(1),
                        .result = mt_sched_map(sizeof *plan.result)};
    for (unsigned run = 0; run < 1000; run++) {
        plan.strategy->begin(plan.strategy, mt_sched_prepare(&plan), run);
        mt_sched_run();
        if (!warm)
            forbid_system_calls();
        warm = true;
    }
    _exit(0);
}

/* The exit status, or the signal. */
static int ending_with(void (*function)(void))
{
    int status;

    extra = function;

    pid_t child = fork();
    if (child == 0)
        execute_many();
    assert_int_equal(waitpid(child, &status, 0), child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == CANNOT_TELL)
        skip();
    return WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
}

static void call_the_system(void)
{
    getppid();
}

static void allocate(void)
{
    static void *(*volatile allocator)(size_t) = malloc;

    allocator(1);
}

TEST(warm_executions_are_quiet)
{
#ifndef __x86_64__
    skip(); /* elsewhere a switch is swapcontext */
#endif
    assert_int_equal(ending_with(NULL), 0);
    assert_int_equal(ending_with(call_the_system), SIGSYS);
    assert_int_equal(ending_with(allocate), ALLOCATED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(warm_executions_are_quiet),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
