/* Calls that would block or synchronise where the scheduler cannot see. A pass would mean nothing
 * after one, so each ends the search with no verdict. In its lead-in a program may make them. */
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/random.h"
#include "sched/program/support/calls.h"

/* Every call here takes integers and pointers, which on our platforms come in these registers. */
typedef long any_call(long a, long b, long c, long d, long e, long f);

#define INTERCEPT(name, inside)                                           \
    REPLACES any_call intercept_##name __asm__(#name);                    \
    long intercept_##name(long a, long b, long c, long d, long e, long f) \
    {                                                                     \
        if (mt_sched_running) {                                           \
            inside;                                                       \
        }                                                                 \
        return REAL_NAMED(intercept_##name, #name)(a, b, c, d, e, f);     \
    }

#define REFUSE_IF(name, condition) \
    INTERCEPT(name, if (condition) mt_sched_only_in_lead_in(#name, CALLER))
#define REFUSE(name) INTERCEPT(name, mt_sched_only_in_lead_in(#name, CALLER))
#define REFUSE_ALWAYS(name) INTERCEPT(name, mt_sched_refuse(#name, CALLER))
#define IGNORE(name) INTERCEPT(name, return 0)

static bool is_channel(long descriptor)
{
    struct stat file;

    if ((int)descriptor <= 2 || REAL(fstat)((int)descriptor, &file) != 0)
        return false;
    return !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode) && !S_ISCHR(file.st_mode) &&
           !S_ISBLK(file.st_mode);
}

static bool is_random(long descriptor)
{
    struct stat file;

    return REAL(fstat)((int)descriptor, &file) == 0 && mt_sched_is_random_device(&file);
}

/* syscall() is the way to a futex, and could be the way to any of the others. */
static bool is_harmless(long number)
{
#ifdef SYS_arch_prctl
    if (number == SYS_arch_prctl)
        return true;
#endif
    return number == SYS_getcpu;
}

static const char *system_call_name(long number)
{
    return number == SYS_futex ? "syscall(SYS_futex)" : mt_sched_format("syscall(%ld)", number);
}

/* clang-format off */
INTERCEPT(read, if ((int)a == STDIN_FILENO) mt_sched_note_end_of_input();
                if (is_random(a)) return mt_sched_random_bytes((void *)b, (size_t)c);
                if (is_channel(a)) mt_sched_only_in_lead_in("read", CALLER))
REFUSE_IF(readv, is_channel(a)) REFUSE_IF(fdopen, is_channel(a))
REFUSE_IF(write, is_channel(a)) REFUSE_IF(writev, is_channel(a))
REFUSE(recv) REFUSE(recvfrom) REFUSE(recvmsg) REFUSE(send) REFUSE(sendto) REFUSE(sendmsg)
REFUSE(accept) REFUSE(accept4) REFUSE(connect) REFUSE(eventfd_read) REFUSE(eventfd_write)
REFUSE(ppoll) REFUSE(pselect) REFUSE(epoll_wait) REFUSE(epoll_pwait)

REFUSE(fork) REFUSE_ALWAYS(clone) REFUSE(posix_spawn) REFUSE(posix_spawnp) REFUSE(system) REFUSE(popen)
REFUSE(execv) REFUSE(execve) REFUSE(execvp) REFUSE(execvpe) REFUSE(fexecve) REFUSE(execveat)
REFUSE(wait) REFUSE(waitpid) REFUSE(waitid) REFUSE(wait4)

REFUSE(pause) REFUSE(sigsuspend) REFUSE(sigwait) REFUSE(sigwaitinfo) REFUSE(sigtimedwait)
REFUSE(setitimer) REFUSE(pthread_kill) REFUSE(pthread_sigqueue)

REFUSE(flock) REFUSE(lockf) REFUSE(lockf64) REFUSE(flockfile) REFUSE(sem_open) REFUSE(semop) REFUSE(msgrcv)
REFUSE(msgsnd) REFUSE(mq_receive) REFUSE(mq_send) REFUSE(aio_suspend) REFUSE(aio_suspend64) REFUSE(mremap)

REFUSE_ALWAYS(pthread_cancel) REFUSE_ALWAYS(pthread_tryjoin_np) REFUSE_ALWAYS(pthread_timedjoin_np)
REFUSE_ALWAYS(pthread_clockjoin_np) REFUSE_ALWAYS(pthread_getattr_np) REFUSE_ALWAYS(pthread_getcpuclockid)
REFUSE_ALWAYS(pthread_getname_np) REFUSE_ALWAYS(pthread_getaffinity_np) REFUSE_ALWAYS(pthread_getschedparam)

/* These only advise the system's scheduler. */
IGNORE(pthread_setname_np) IGNORE(pthread_setaffinity_np) IGNORE(pthread_setschedparam)
IGNORE(pthread_setschedprio)

INTERCEPT(syscall, if (a == SYS_gettid) return gettid();
                   if (a == SYS_getpid) return getpid();
                   if (a == SYS_getrandom) return getrandom((void *)b, (size_t)c, (unsigned)d);
                   if (!is_harmless(a)) mt_sched_only_in_lead_in(system_call_name(a), CALLER))
