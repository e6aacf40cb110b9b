/* The process's id, which is the same in every run. It lies above any that the kernel gives out, so
 * the calls that take one can tell it from a real one. A child of the program's has its real id. */
#include <sched.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sched/base/hash.h"
#include "sched/files/files.h"
#include "sched/program/abi/twins.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"
#include "sched/search/lead_in.h"

enum {
    PAST_REAL_IDS = 1 << 22
};

/* Programs that run side by side often put it in the names of their files. */
static pid_t given_id(void)
{
    static pid_t id;

    if (!id)
        id = PAST_REAL_IDS + (pid_t)(hash_text(0, mt_sched_scenario_name()) % PAST_REAL_IDS);
    return id;
}

/* A worker stands for the process that it was forked from. */
static pid_t real_id(pid_t id)
{
    const struct process *process = mt_sched_process();
    pid_t real = id < 0 ? -id : id;

    if (real == given_id())
        real = process->first ?: REAL(getpid)(); /* before main */
    if (id && real == process->own)
        real = REAL(getpid)();
    return id < 0 ? -real : real;
}

static pid_t shown_id(pid_t id)
{
    return is_program_running() && id == real_id(given_id()) ? given_id() : id;
}

REPLACES pid_t getpid(void)
{
    if (!is_program_running())
        return REAL(getpid)();
    return is_programs_child() ? mt_sched_process()->own : given_id();
}

REPLACES pid_t gettid(void)
{
    PASS_IF_OUTSIDE(gettid);
    mt_sched_tell_apart(mt_sched_running);
    return getpid() + (pid_t)mt_sched_running->serial;
}

#define TRANSLATES(type, name, parameters, call) \
    REPLACES type name parameters                \
    {                                            \
        return call;                             \
    }

/* A thread's id stands for the process too, as all threads are really one. */
static pid_t real_thread(pid_t id)
{
    bool is_thread = id > given_id() && mt_sched_thread_numbered((uint64_t)(id - given_id()));

    return real_id(is_thread ? given_id() : id);
}

static bool is_ours_to_signal(pid_t id)
{
    return !mt_sched_signals_are_real() && id == getpid();
}

static int signal_process(int signal, int code, union sigval value, struct position at)
{
    return with_errno(mt_sched_send_signal(NULL, signal, code, value, at));
}

static int signal_thread(pid_t id, int signal, struct position at)
{
    struct thread *thread = mt_sched_thread_numbered((uint64_t)(id - getpid()));

    if (!thread || thread->finished)
        return with_errno(ESRCH);
    return with_errno(mt_sched_send_signal(thread, signal, SI_TKILL, (union sigval){0}, at));
}

/* clang-format off */
TRANSLATES(pid_t, getppid, (void), shown_id(REAL(getppid)()))
TRANSLATES(pid_t, getpgrp, (void), shown_id(REAL(getpgrp)()))
TRANSLATES(pid_t, getpgid, (pid_t id), shown_id(REAL(getpgid)(real_id(id))))
TRANSLATES(pid_t, getsid, (pid_t id), shown_id(REAL(getsid)(real_id(id))))
TRANSLATES(pid_t, setsid, (void), shown_id(REAL(setsid)()))
TRANSLATES(int, setpgid, (pid_t id, pid_t group), REAL(setpgid)(real_id(id), real_id(group)))
TRANSLATES(int, kill, (pid_t id, int signal),
           is_ours_to_signal(id) ? signal_process(signal, SI_USER, (union sigval){0}, CALLER)
                                 : REAL(kill)(real_id(id), signal))
TRANSLATES(int, tgkill, (pid_t id, pid_t thread, int signal),
           is_ours_to_signal(id) ? signal_thread(thread, signal, CALLER)
           : (int)REAL(syscall)(SYS_tgkill, real_id(id), real_thread(thread), signal))
TRANSLATES(int, killpg, (pid_t group, int signal), REAL(killpg)(real_id(group), signal))
TRANSLATES(int, sigqueue, (pid_t id, int signal, union sigval value),
           is_ours_to_signal(id) ? signal_process(signal, SI_QUEUE, value, CALLER)
                                 : REAL(sigqueue)(real_id(id), signal, value))
TRANSLATES(int, sched_getaffinity, (pid_t id, size_t size, cpu_set_t *set),
           REAL(sched_getaffinity)(real_thread(id), size, set))
TRANSLATES(int, sched_setaffinity, (pid_t id, size_t size, const cpu_set_t *set),
           REAL(sched_setaffinity)(real_thread(id), size, set))
TRANSLATES(int, sched_getscheduler, (pid_t id), REAL(sched_getscheduler)(real_thread(id)))
TRANSLATES(int, sched_getparam, (pid_t id, struct sched_param *to),
           REAL(sched_getparam)(real_thread(id), to))
TRANSLATES(int, sched_setscheduler, (pid_t id, int policy, const struct sched_param *to),
           REAL(sched_setscheduler)(real_thread(id), policy, to))
TRANSLATES(int, sched_setparam, (pid_t id, const struct sched_param *to),
           REAL(sched_setparam)(real_thread(id), to))
TRANSLATES(int, clock_getcpuclockid, (pid_t id, clockid_t *clock),
           REAL(clock_getcpuclockid)(real_id(id), clock))
TRANSLATES(int, prlimit, (pid_t id, enum __rlimit_resource what, const struct rlimit *to, struct rlimit *from),
           REAL(prlimit)(real_id(id), what, to, from))
TRANSLATES(int, getpriority, (__priority_which_t which, id_t id),
           REAL(getpriority)(which, (id_t)real_thread((pid_t)id)))
TRANSLATES(int, setpriority, (__priority_which_t which, id_t id, int priority),
           REAL(setpriority)(which, (id_t)real_thread((pid_t)id), priority))

BY_NUMBER(getpid) BY_NUMBER(gettid) BY_NUMBER(getppid) BY_NUMBER(getpgid) BY_NUMBER(getsid)
BY_NUMBER(setsid) BY_NUMBER(setpgid) BY_NUMBER(kill) BY_NUMBER(sched_setaffinity)
BY_NUMBER(setpriority) OLD_CALLS(BY_NUMBER(getpgrp)) BY_NUMBER(tgkill)
BY_NUMBER(sched_getscheduler) BY_NUMBER(sched_setscheduler) BY_NUMBER(sched_getparam)
BY_NUMBER(sched_setparam) BY_NUMBER_AS(prlimit64, prlimit)
BY_NUMBER_IS(tkill, own_tgkill(getpid(), (int)a, (int)b))

/* The library's results for these two are not the kernel's. */
BY_NUMBER_IS(sched_getaffinity, REAL(syscall)(SYS_sched_getaffinity, real_thread((pid_t)a), b, c))
BY_NUMBER_IS(getpriority, REAL(syscall)(SYS_getpriority, a, real_thread((pid_t)b)))
