/* What syscall() does with each number. A file says so beside the function that it defines, and the
 * linker gathers the rows into one table. A call with no row goes through. */
#ifndef SCHED_PROGRAM_KERNEL_NUMBERED_H
#define SCHED_PROGRAM_KERNEL_NUMBERED_H

#include <stdbool.h>
#include <sys/syscall.h>

/* Every system call takes integers and pointers, which on our platforms come in these registers. */
typedef long any_call(long a, long b, long c, long d, long e, long f);

struct numbered_call {
    long number;
    const char *name;
    void *function;    /* NULL if it is refused */
    bool returns_long; /* or else an int, whose high half is garbage */
};

#define NUMBERED_ROW(call, ...)                                                                \
    static const struct numbered_call numbered_##call                                          \
        __attribute__((section("mt_sched_numbered"), used, aligned(32))) = {SYS_##call, #call, \
                                                                            __VA_ARGS__};

/* The function takes the call's arguments, and reports an error by errno. A program may have its
 * own of that name, built on syscall(), so the row has an alias that only ours answers to. */
#define BY_NUMBER_AS(call, function)                                          \
    static __typeof__(function) own_##call __attribute__((alias(#function))); \
    NUMBERED_ROW(call, (void *)own_##call, false)
#define BY_NUMBER(call) BY_NUMBER_AS(call, call)

/* The result is this expression of a to f. */
#define BY_NUMBER_IS(call, result)                                           \
    static long adapt_##call(long a, long b, long c, long d, long e, long f) \
    {                                                                        \
        return (long)(result);                                               \
    }                                                                        \
    NUMBERED_ROW(call, (void *)adapt_##call, true)

#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmissing-attributes" /* of those aliases */
#endif

/* For the calls that later processors do without. */
#ifdef __x86_64__
#define OLD_CALLS(rows) rows
#else
#define OLD_CALLS(rows)
#endif

/* Older headers lack these. From 424 on, a number is the same on every processor. */
#ifndef SYS_pidfd_send_signal
#define SYS_pidfd_send_signal 424
#define SYS_io_uring_setup 425
#define SYS_io_uring_enter 426
#endif
#ifndef SYS_clone3
#define SYS_clone3 435
#endif
#ifndef SYS_close_range
#define SYS_close_range 436
#endif
#ifndef SYS_epoll_pwait2
#define SYS_epoll_pwait2 441
#endif
#ifndef SYS_futex_waitv
#define SYS_futex_waitv 449
#endif

#endif
