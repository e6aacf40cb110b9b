/* The one way to the real C library. A program under test may define any name for itself, and the
 * front end for such programs replaces many more, so the scheduler writes REAL(fork)(). */
#ifndef SCHED_BASE_LIBC_H
#define SCHED_BASE_LIBC_H

/* It starts as whatever the linker found, which suits a scenario and its sanitizers. The front end
 * for programs goes through the whole section and binds each name to the library's own. */
struct real_function {
    void *address;
    const char *name;
};

#define REAL(function) REAL_NAMED(function, #function)

#define REAL_NAMED(function, symbol)                                                            \
    ({                                                                                          \
        static volatile struct real_function binding_                                           \
            __attribute__((section("mt_sched_real"), used, aligned(16))) = {(void *)(function), \
                                                                            symbol};            \
        (__typeof__(function) *)binding_.address;                                               \
    })

#endif
