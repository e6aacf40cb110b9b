/* Calls that would block or synchronise where the scheduler cannot see. A pass would mean nothing
 * after one, so each ends the search with no verdict. */
#include <signal.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/core/names.h"
#include "sched/program/program.h"

void mt_sched_refuse(const char *call, struct position at)
{
    if (!now.current)
        mt_sched_give_up("the program uses %s, which is not modelled", call);
    mt_sched_fail_as(FAILURE_UNSUPPORTED, at, "T%u uses %s at %s, which is not modelled.",
                     now.current->id, call, mt_sched_where(at));
}

/* Every call here takes integers and pointers, which on our platforms come in these registers. */
typedef long any_call(long a, long b, long c, long d, long e, long f);

#define INTERCEPT(name, inside)                                           \
    REPLACES any_call intercept_##name __asm__(#name);                    \
    long intercept_##name(long a, long b, long c, long d, long e, long f) \
    {                                                                     \
        if (now.current) {                                                \
            inside;                                                       \
        }                                                                 \
        return REAL_AS(any_call, #name)(a, b, c, d, e, f);                \
    }

#define REFUSE_IF(name, condition) INTERCEPT(name, if (condition) mt_sched_refuse(#name, CALLER))
#define REFUSE(name) INTERCEPT(name, mt_sched_refuse(#name, CALLER))
#define IGNORE(name) INTERCEPT(name, return 0)

static bool is_channel(long descriptor)
{
    struct stat file;

    if ((int)descriptor <= 2 || fstat((int)descriptor, &file) != 0)
        return false;
    return !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode) && !S_ISCHR(file.st_mode) &&
           !S_ISBLK(file.st_mode);
}

static bool handles_alarms(void)
{
    struct sigaction action;

    return sigaction(SIGALRM, NULL, &action) == 0 && action.sa_handler != SIG_DFL;
}

/* syscall() is the way to a futex, and could be the way to any of the others. */
static bool is_harmless(long number)
{
#ifdef SYS_arch_prctl
    if (number == SYS_arch_prctl)
        return true;
#endif
    return number == SYS_getpid || number == SYS_getcpu;
}

static const char *system_call_name(long number)
{
    return number == SYS_futex ? "syscall(SYS_futex)" : mt_sched_format("syscall(%ld)", number);
}

/* clang-format off */
REFUSE_IF(read, is_channel(a)) REFUSE_IF(readv, is_channel(a)) REFUSE_IF(fdopen, is_channel(a))
REFUSE_IF(write, is_channel(a)) REFUSE_IF(writev, is_channel(a))
REFUSE(recv) REFUSE(recvfrom) REFUSE(recvmsg) REFUSE(send) REFUSE(sendto) REFUSE(sendmsg)
REFUSE(accept) REFUSE(accept4) REFUSE(connect) REFUSE(eventfd_read) REFUSE(eventfd_write)
REFUSE(ppoll) REFUSE(pselect) REFUSE(epoll_wait) REFUSE(epoll_pwait)

REFUSE(fork) REFUSE(clone) REFUSE(posix_spawn) REFUSE(posix_spawnp) REFUSE(system) REFUSE(popen)
REFUSE(execv) REFUSE(execve) REFUSE(execvp) REFUSE(execl) REFUSE(execlp)
REFUSE(wait) REFUSE(waitpid) REFUSE(waitid) REFUSE(wait4)

REFUSE(pause) REFUSE(sigsuspend) REFUSE(sigwait) REFUSE(sigwaitinfo) REFUSE(sigtimedwait)
REFUSE(setitimer) REFUSE(timer_create) REFUSE(pthread_kill) REFUSE(pthread_sigqueue)

REFUSE(flock) REFUSE(lockf) REFUSE(flockfile) REFUSE(sem_open) REFUSE(semop) REFUSE(msgrcv)
REFUSE(msgsnd) REFUSE(mq_receive) REFUSE(mq_send) REFUSE(aio_suspend) REFUSE(mremap)

REFUSE(pthread_cancel) REFUSE(pthread_tryjoin_np) REFUSE(pthread_timedjoin_np)
REFUSE(pthread_clockjoin_np) REFUSE(pthread_getattr_np) REFUSE(pthread_getcpuclockid)
REFUSE(pthread_getname_np) REFUSE(pthread_getaffinity_np) REFUSE(pthread_getschedparam)

/* These only advise the system's scheduler. */
IGNORE(pthread_setname_np) IGNORE(pthread_setaffinity_np) IGNORE(pthread_setschedparam)
IGNORE(pthread_setschedprio)

/* An alarm with no handler is a watchdog, and has nothing to time. */
INTERCEPT(alarm, if (a && handles_alarms()) mt_sched_refuse("alarm", CALLER); return 0)

INTERCEPT(syscall, if (a == SYS_gettid) return gettid();
                   if (!is_harmless(a)) mt_sched_refuse(system_call_name(a), CALLER))
