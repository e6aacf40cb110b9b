/* The front end for unmodified programs. It stands in for ThreadSanitizer's runtime, and for the
 * parts of the C library that start threads, wait, tell the time or free memory. */
#ifndef SCHED_PROGRAM_PROGRAM_H
#define SCHED_PROGRAM_PROGRAM_H

#include <time.h>

#include "sched/core/execution.h"

/* A program may well have variables of these names. */
#pragma redefine_extname open __open
#pragma redefine_extname close __close
#pragma redefine_extname read __read
#pragma redefine_extname send __send

/* Marks a function that takes the place of the library's, unless the program has its own. */
#define REPLACES __attribute__((weak))

/* The library's own. */
#define REAL(name) REAL_AS(__typeof__(name), #name)
#define REAL_AS(type, symbol)                                            \
    ({                                                                   \
        static void *real;                                               \
        (__typeof__(type) *)(real ?: mt_sched_find_real(symbol, &real)); \
    })
void *mt_sched_find_real(const char *name, void **cache);

/* Constructors, the driver and libFuzzer run outside any execution, and get the real thing. */
#define PASS_IF_OUTSIDE(name, ...) \
    if (!now.current)              \
    return REAL(name)(__VA_ARGS__)

/* Where the program called this function from. */
#define CALLER position_of_call(__builtin_return_address(0))

/* Calls another replacement, which then takes this one's caller for its own. */
#define FORWARD(call)                                                                     \
    ({                                                                                    \
        mt_sched_forwarded_call = mt_sched_forwarded_call ?: __builtin_return_address(0); \
        __auto_type forwarded_result = (call);                                            \
        mt_sched_forwarded_call = NULL;                                                   \
        forwarded_result;                                                                 \
    })
extern const void *mt_sched_forwarded_call;

static inline struct position position_of_call(const void *return_address)
{
    const char *after_call = mt_sched_forwarded_call ?: return_address;

    mt_sched_forwarded_call = NULL;
    return AT(NULL, after_call - 1);
}

/* main.c: whether the constructors are done. */
extern bool mt_sched_main_has_begun;

/* accesses.c: whether any of the program is. */
extern bool mt_sched_is_instrumented;

/* accesses.c: the running thread is about to read or write. */
void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at);

/* exit.c */
void mt_sched_watch_exit(void);

/* fuzzer_arguments.c: shares out the command line of a fuzz target. */
struct fuzzer_arguments {
    struct command_line {
        int count;
        char **words;
    } fuzzer, program;
    char **to_repeat; /* the program's own, with the -- before them */
};
struct fuzzer_arguments mt_sched_split_arguments(int argc, char **argv);

/* heap.c */
const char *mt_sched_block_name(const void *address, size_t *offset);

/* keys.c */
void mt_sched_run_key_destructors(void);

/* refused.c */
_Noreturn void mt_sched_refuse(const char *call, struct position at);

/* symbols.c and lines.c */
const char *mt_sched_symbol_name(const void *address, bool code, size_t *offset);
void mt_sched_lines_init(void);
const char *mt_sched_source_line(uintptr_t address);

/* thread_locals.c */
bool mt_sched_has_thread_locals(void);
void mt_sched_make_thread_locals(unsigned thread);
void mt_sched_switch_thread_locals(unsigned to);

/* threads.c: returns the size of a stack. */
size_t mt_sched_threads_init(void);

/* time.c */

/* How many times a wait until the deadline lets the other threads go first. */
unsigned mt_sched_chances_before(const struct timespec *deadline);

/* Moves virtual time on to the deadline. Returns ETIMEDOUT, or EINVAL for a bad one. */
int mt_sched_time_out(const struct timespec *deadline);

/* Evaluates the attempt on the object until it is true, giving 0, or until the wait times out. */
#define ATTEMPT_UNTIL(deadline, object, at, attempt)          \
    ({                                                        \
        unsigned chances = mt_sched_chances_before(deadline); \
        bool done = (attempt);                                \
                                                              \
        for (; !done && chances; chances--) {                 \
            mt_sched_wait_a_while(object, at);                \
            done = (attempt);                                 \
        }                                                     \
        done ? 0 : mt_sched_time_out(deadline);               \
    })

#endif
