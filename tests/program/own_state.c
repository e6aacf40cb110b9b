/* What each thread has of its own, timed joins, and the locks of streams. */
#define _GNU_SOURCE
#include <errno.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/prctl.h>
#include <time.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive"

static pthread_t thread;
static sem_t semaphore;
static int data;

/* ---- Joins ---- */

THREAD(wait_then_set)
{
    sem_wait(&semaphore);
    data = 1;
}

ALSO_NATIVELY(timed_joins, EXHAUSTIVE)
{
    sem_init(&semaphore, 0, 0);
    pthread_create(&thread, NULL, wait_then_set, NULL);
    assert(pthread_tryjoin_np(thread, NULL) == EBUSY);
    assert(pthread_timedjoin_np(thread, NULL, &(struct timespec){1, 0}) == ETIMEDOUT);
    sem_post(&semaphore);
    while (pthread_tryjoin_np(thread, NULL) == EBUSY)
        continue;
    assert(data);
}

CASE(a_try_may_find_it_ended, EXHAUSTIVE, 1, "assertion.*tryjoin")
{
    pthread_create(&thread, NULL, do_nothing, NULL);
    assert(pthread_tryjoin_np(thread, NULL) == EBUSY);
}

/* ---- Stacks and names ---- */

enum {
    STACK_SIZE = 256 << 10
};

static void *check_own_stack(void *given)
{
    pthread_attr_t attributes;
    char name[16];
    void *stack;
    size_t size;

    assert(pthread_getattr_np(pthread_self(), &attributes) == 0);
    pthread_attr_getstack(&attributes, &stack, &size);
    pthread_attr_destroy(&attributes);
    assert((uintptr_t)name - (uintptr_t)stack < size && size == STACK_SIZE);
    assert(!given || stack == given);
    assert(pthread_getname_np(pthread_self(), name, 16) == 0 && strcmp(name, "parent") == 0);
    assert(pthread_setname_np(pthread_self(), "a name that is too long") == ERANGE);
    return NULL;
}

static void run_on(void *stack, void *(*function)(void *))
{
    pthread_attr_t attributes;

    pthread_attr_init(&attributes);
    if (stack)
        pthread_attr_setstack(&attributes, stack, STACK_SIZE);
    else
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_create(&thread, &attributes, function, stack);
    pthread_join(thread, NULL);
    free(stack);
}

ALSO_NATIVELY(stacks_and_names, "runs=3")
{
    pthread_setname_np(pthread_self(), "parent");
    run_on(NULL, check_own_stack);
    run_on(aligned_alloc(4096, STACK_SIZE), check_own_stack);
}

static void *use_twice_the_stack(void *unused)
{
    volatile unsigned char bytes[2 * STACK_SIZE];

    bytes[data] = 1;
    data = bytes[0];
    return unused;
}

CASE(a_stack_that_is_too_small, "", 1, "stack overflow: T1 overflows the stack that it was given")
{
    run_on(NULL, use_twice_the_stack);
}

/* ---- Floating point ---- */

#ifdef __x86_64__
enum {
    ROUNDING = 3 << 13,
    DOWNWARDS = 1 << 13
};

THREAD(round_in_own_way)
{
    unsigned mode = (unsigned)index << 14;

    assert((__builtin_ia32_stmxcsr() & ROUNDING) == DOWNWARDS);
    __builtin_ia32_ldmxcsr((__builtin_ia32_stmxcsr() & ~ROUNDING) | mode);
    sched_yield();
    assert((__builtin_ia32_stmxcsr() & ROUNDING) == mode);
}

ALSO_NATIVELY(rounding_modes, "runs=20")
{
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | DOWNWARDS);
    run_crowd(2, round_in_own_way, NULL);
}
#endif

/* ---- Streams ---- */

static FILE *stream;
static char text[16];

THREAD(print_a_pair)
{
    flockfile(stream);
    assert(ftrylockfile(stream) == 0);
    fputs("a", stream);
    funlockfile(stream);
    sched_yield();
    data++;
    putc_unlocked('b', stream);
    funlockfile(stream);
}

THREAD(print_alone)
{
    fprintf(stream, "%d", 1);
}

ALSO_NATIVELY(a_locked_stream, "runs=200")
{
    stream = fmemopen(text, sizeof text, "w");
    run_crowd(2, print_a_pair, print_alone);
    fclose(stream);
    assert(data == 2 && strlen(text) == 5 && !strstr(text, "a1"));
}

CASE(a_stream_left_locked, "", 1, "deadlock")
{
    flockfile(stream = stdout);
    run_crowd(1, print_alone, NULL);
}

/* ---- What else the kernel keeps for each thread ---- */

THREAD(keep_own)
{
    static char stacks[2][1 << 16];
    const char *given = index ? "one" : "zero";
    volatile long double zero = 0, quotient = index ? 1 / zero : 0;
    char name[16];
    stack_t stack;

    prctl(PR_SET_NAME, given);
    assert(sigaltstack(&(stack_t){stacks[index], 0, sizeof *stacks}, &stack) == 0);
    assert(stack.ss_flags == SS_DISABLE);
    sched_yield();
    assert(prctl(PR_GET_NAME, name) == 0 && strcmp(name, given) == 0);
    assert(sigaltstack(NULL, &stack) == 0 && stack.ss_sp == stacks[index]);
#ifdef __x86_64__
    uint16_t status;
    __asm__ volatile("fnstsw %0" : "=m"(status));
    assert((status >> 2 & 1) == index); /* it has divided by zero */
#endif
    (void)quotient;
}

ALSO_NATIVELY(names_signal_stacks_and_flags, "runs=20")
{
    run_crowd(2, keep_own, NULL);
}
