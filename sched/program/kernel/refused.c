/* Calls that would block or synchronise where the scheduler cannot see. A pass would mean nothing
 * after one, so each ends the search with no verdict. In its lead-in a program may make them. */
#include <unistd.h>

#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"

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
#define MAKES_A_CHILD(name) \
    INTERCEPT(name, mt_sched_only_in_lead_in(#name, CALLER); mt_sched_channels_are_inherited())
#define REFUSE_NUMBER(name) NUMBERED_ROW(name, NULL)
#define REFUSE_BOTH(name) REFUSE(name) REFUSE_NUMBER(name)
#define ALSO_BY_NUMBER(name) BY_NUMBER_IS(name, intercept_##name(a, b, c, d, e, f))

/* clang-format off */
/* Ways to move bytes, and to wait for them. */
REFUSE_BOTH(accept) REFUSE_BOTH(accept4) REFUSE_BOTH(connect) REFUSE_BOTH(recvmmsg)
REFUSE_BOTH(sendmmsg) REFUSE_BOTH(splice) REFUSE_BOTH(tee) REFUSE_BOTH(vmsplice)
REFUSE_IF(sendfile, mt_sched_is_channel((int)a)) REFUSE_IF(sendfile64, mt_sched_is_channel((int)a)) ALSO_BY_NUMBER(sendfile)
REFUSE_IF(preadv2, mt_sched_is_channel((int)a)) REFUSE_IF(preadv64v2, mt_sched_is_channel((int)a)) REFUSE_NUMBER(preadv2)
REFUSE_IF(pwritev2, mt_sched_is_channel((int)a)) REFUSE_IF(pwritev64v2, mt_sched_is_channel((int)a)) REFUSE_NUMBER(pwritev2)
REFUSE(aio_read) REFUSE(aio_read64) REFUSE(aio_write) REFUSE(aio_write64) REFUSE(lio_listio)
REFUSE(lio_listio64) REFUSE(aio_suspend) REFUSE(aio_suspend64) REFUSE_NUMBER(io_submit)
REFUSE(aio_fsync) REFUSE(aio_fsync64) REFUSE(getaddrinfo_a)
REFUSE_NUMBER(io_getevents) REFUSE_NUMBER(io_pgetevents) REFUSE_NUMBER(io_uring_enter)

/* Processes. */
MAKES_A_CHILD(fork) MAKES_A_CHILD(posix_spawn) MAKES_A_CHILD(posix_spawnp) MAKES_A_CHILD(system)
MAKES_A_CHILD(daemon) MAKES_A_CHILD(_Fork) MAKES_A_CHILD(forkpty)
REFUSE_ALWAYS(clone) REFUSE_NUMBER(clone) REFUSE_NUMBER(clone3) REFUSE_NUMBER(exit)
OLD_CALLS(ALSO_BY_NUMBER(fork) BY_NUMBER_IS(vfork, fork()))
REFUSE(execv) REFUSE_BOTH(execve) REFUSE(execvp) REFUSE(execvpe) REFUSE(fexecve) REFUSE_BOTH(execveat)
REFUSE(wait) REFUSE(waitpid) REFUSE_BOTH(waitid) REFUSE(wait3) REFUSE_BOTH(wait4) REFUSE_NUMBER(ptrace)

/* Signals. */
REFUSE(sighold) REFUSE(sigrelse) REFUSE(sigset) REFUSE(sigblock) REFUSE(sigsetmask)
REFUSE(sigpause) REFUSE(__xpg_sigpause) REFUSE(ualarm) REFUSE_NUMBER(rt_sigqueueinfo)
REFUSE_NUMBER(rt_tgsigqueueinfo) REFUSE_NUMBER(pidfd_send_signal)

/* Locks and queues that other processes can share. */
REFUSE_BOTH(flock) REFUSE(lockf) REFUSE(lockf64) REFUSE(sem_open) REFUSE_BOTH(semop)
REFUSE_BOTH(semtimedop) REFUSE_BOTH(msgrcv) REFUSE_BOTH(msgsnd) REFUSE(mq_receive) REFUSE(mq_send)
REFUSE_BOTH(mq_timedreceive) REFUSE_BOTH(mq_timedsend) REFUSE_NUMBER(futex_waitv)
REFUSE(mq_notify) REFUSE_BOTH(mremap)
