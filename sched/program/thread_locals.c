/* Thread-local variables. Only the C library knows how to lay them out, so each fiber borrows those
 * of a real thread that does nothing else, by taking on its thread pointer. */
#include <link.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/program/program.h"

static void *pointers[MAX_THREADS + 1]; /* by thread, and then the scheduler's */

#if defined(__x86_64__)
#include <asm/hwcap2.h>
#include <asm/prctl.h>

static void set_thread_pointer(void *pointer)
{
    if (getauxval(AT_HWCAP2) & HWCAP2_FSGSBASE)
        __asm__ volatile("wrfsbase %0" : : "r"(pointer) : "memory");
    else
        syscall(SYS_arch_prctl, ARCH_SET_FS, pointer);
}
#elif defined(__aarch64__)
static void set_thread_pointer(void *pointer)
{
    __asm__ volatile("msr tpidr_el0, %0" : : "r"(pointer) : "memory");
}
#else
#error "mt-sched-cc needs x86-64 or AArch64"
#endif

static int has_own_segment(struct dl_phdr_info *module, size_t size, void *unused)
{
    (void)size;
    (void)unused;
    for (unsigned i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS && !strstr(module->dlpi_name, "/libc.so"))
            return true;
    return false;
}

bool mt_sched_has_thread_locals(void)
{
    pointers[0] = pointers[NO_THREAD] = __builtin_thread_pointer();
    return dl_iterate_phdr(has_own_segment, NULL);
}

static sem_t lent;

/* From the post on, a fiber has these variables and now.current is not ours: touch neither. */
static void *lend(void *slot)
{
    long (*call)(long, ...) = REAL(syscall);

    *(void **)slot = __builtin_thread_pointer();
    sem_post(&lent);
    for (;;)
        call(SYS_ppoll, NULL, 0, NULL, NULL, 0);
    return NULL;
}

void mt_sched_make_thread_locals(unsigned thread)
{
    struct thread *self = now.current;
    sigset_t all, before;
    pthread_t lender;

    now.current = NULL; /* so that these calls are the real ones */
    sigfillset(&all);
    sem_init(&lent, 0, 0);
    pthread_sigmask(SIG_SETMASK, &all, &before);

    int error = pthread_create(&lender, NULL, lend, (void *)&pointers[thread]);
    while (!error && sem_wait(&lent) != 0)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    now.current = self;
    if (error)
        mt_sched_fail_as(FAILURE_LIMIT, NOWHERE,
                         "There is no real thread to be had for T%u's thread-local variables: %s.",
                         thread, strerror(error));
}

void mt_sched_switch_thread_locals(unsigned to)
{
    set_thread_pointer(pointers[to]);
}
