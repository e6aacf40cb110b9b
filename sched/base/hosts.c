#include "sched/base/hosts.h"

#include <errno.h>
#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"

#ifdef __x86_64__
#include <asm/prctl.h>
#endif

struct host {
    int has_turn;
    void (*entry)(void);
    char name[16];
    _Alignas(16) char stack[1 << 16];
};

static struct {
    uintptr_t thread_pointer;
    uint64_t blocked_signals;
} baton;

/* Not through the library, which would set the errno of whoever has the turn by then. */
/* NOLINTNEXTLINE(readability-non-const-parameter) */
static void futex(int *word, long operation, long value)
{
#if defined(__x86_64__)
    register long timeout __asm__("r10") = 0;
    long result = SYS_futex;

    __asm__ volatile("syscall"
                     : "+a"(result)
                     : "D"(word), "S"(operation), "d"(value), "r"(timeout)
                     : "rcx", "r11", "memory");
#elif defined(__aarch64__)
    register long x0 __asm__("x0") = (long)word, x1 __asm__("x1") = operation;
    register long x2 __asm__("x2") = value, x3 __asm__("x3") = 0, x8 __asm__("x8") = SYS_futex;

    __asm__ volatile("svc 0" : "+r"(x0) : "r"(x1), "r"(x2), "r"(x3), "r"(x8) : "memory");
#else
    REAL(syscall)(SYS_futex, word, operation, value, 0);
#endif
}

static void put_down_baton(void)
{
#if defined(__x86_64__)
    REAL(syscall)(SYS_arch_prctl, ARCH_GET_FS, &baton.thread_pointer);
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, tpidr_el0" : "=r"(baton.thread_pointer));
#endif
    REAL(syscall)(SYS_rt_sigprocmask, SIG_SETMASK, NULL, &baton.blocked_signals, sizeof(uint64_t));
}

static void wait_for_baton(struct host *self)
{
    /* Acquires all that the host before has done. */
    while (!__atomic_exchange_n(&self->has_turn, 0, __ATOMIC_ACQUIRE))
        futex(&self->has_turn, FUTEX_WAIT_PRIVATE, 0);
#if defined(__x86_64__)
    REAL(syscall)(SYS_arch_prctl, ARCH_SET_FS, baton.thread_pointer);
#elif defined(__aarch64__)
    __asm__ volatile("msr tpidr_el0, %0" : : "r"(baton.thread_pointer) : "memory");
#endif
    REAL(syscall)(SYS_rt_sigprocmask, SIG_SETMASK, &baton.blocked_signals, NULL, sizeof(uint64_t));
}

struct host *mt_sched_host_adopt(void)
{
    return mt_sched_map(sizeof(struct host));
}

static int run_host(void *argument)
{
    struct host *self = argument;

    wait_for_baton(self);
    REAL(prctl)(PR_SET_NAME, self->name);
    self->entry();
    return 0;
}

struct host *mt_sched_host_start(void (*entry)(void), unsigned number)
{
    const int shares_all =
        CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD | CLONE_SYSVSEM;
    struct host *host = mt_sched_map(sizeof *host);

    host->entry = entry;
    snprintf(host->name, sizeof host->name, "T%u", number);
    if (REAL(clone)(run_host, host->stack + sizeof host->stack, shares_all, host) < 0)
        mt_sched_give_up("cannot start a thread for the debugger: %s", strerror(errno));
    return host;
}

void mt_sched_host_pass(struct host *self, struct host *next)
{
    put_down_baton();

    /* Releases all that this host has done. */
    __atomic_store_n(&next->has_turn, 1, __ATOMIC_RELEASE);
    futex(&next->has_turn, FUTEX_WAKE_PRIVATE, 1);
    wait_for_baton(self);
}
