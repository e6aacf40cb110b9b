/* mt_sched: write a small concurrent scenario, and have its interleavings explored.
 * SPDX-License-Identifier: MIT
 *
 * Threads are fibers, and one runs at a time. They switch only at steps: the calls below, and the
 * accesses of <mt_list.h> and <mt_queue.h> when those are compiled with -DMT_LIST_HOOKED.
 */
#ifndef MT_SCHED_H_
#define MT_SCHED_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* You define this. It runs as thread T0, once for each execution and many times in one process,
 * so it must set up all the state that it uses. An execution ends when every thread has. */
void mt_sched_scenario(void);

/* You may define this too: a string that fuzzer inputs must begin with, whose last byte is the
 * version of your use of mt_sched_choose. Other inputs are skipped. */
extern const char mt_sched_input_tag[];

/* ---- Threads ---- */

/* Starts run(argument), and returns its number: 1 for the first. */
#define mt_sched_spawn(run, argument) mt_sched_spawn_(run, argument, MT_SCHED_HERE_)
#define mt_sched_join(thread) mt_sched_join_(thread, MT_SCHED_HERE_)
#define mt_sched_yield() mt_sched_yield_(MT_SCHED_HERE_)
int mt_sched_self(void);

/* ---- Checks, inputs and labels ---- */

#define mt_sched_assert(condition) \
    ((condition) ? (void)0 : mt_sched_fail_(MT_SCHED_HERE_, "%s", #condition))

/* Fails with a printf-style message. */
#define mt_sched_fail(...) mt_sched_fail_(MT_SCHED_HERE_, __VA_ARGS__)

/* A number below count, explored, recorded and replayed like the schedule. It shrinks towards 0. */
unsigned mt_sched_choose(unsigned count);

/* Names *pointer in reports. The string must last for the execution. */
#define mt_sched_name(pointer, name) mt_sched_name_(pointer, sizeof *(pointer), name)

/* Adds a printf-style line to the report's steps. */
#define mt_sched_note(...) mt_sched_note_(MT_SCHED_HERE_, __VA_ARGS__)

/* ---- Plain accesses, declared so that the race detector sees them ---- */

#define mt_sched_read(pointer)                                                           \
    (*(const __typeof__(*(pointer)) *)mt_sched_plain_(pointer, sizeof *(pointer), false, \
                                                      MT_SCHED_HERE_))

#define mt_sched_write(pointer, value)                                                \
    __extension__({                                                                   \
        __typeof__(*(pointer)) mt_sched_value_ = (value);                             \
        *(__typeof__(*(pointer)) *)mt_sched_plain_(pointer, sizeof *(pointer), true,  \
                                                   MT_SCHED_HERE_) = mt_sched_value_; \
    })

/* ---- Atomics on integers and pointers of 1, 2, 4 or 8 bytes ----
 * They work as the __atomic builtins do, and take __ATOMIC_* or memory_order_* values. */

#define mt_sched_load(pointer, order) MT_SCHED_ATOMIC_(MT_SCHED_LOAD_, pointer, 0, order)
#define mt_sched_store(pointer, value, order) \
    ((void)MT_SCHED_ATOMIC_(MT_SCHED_STORE_, pointer, MT_SCHED_BITS_(pointer, value), order))
#define mt_sched_exchange(pointer, value, order) \
    MT_SCHED_ATOMIC_(MT_SCHED_EXCHANGE_, pointer, MT_SCHED_BITS_(pointer, value), order)
#define mt_sched_fetch_add(pointer, n, order) MT_SCHED_ATOMIC_(MT_SCHED_ADD_, pointer, n, order)
#define mt_sched_fetch_sub(pointer, n, order) MT_SCHED_ATOMIC_(MT_SCHED_SUB_, pointer, n, order)
#define mt_sched_fetch_and(pointer, n, order) MT_SCHED_ATOMIC_(MT_SCHED_AND_, pointer, n, order)
#define mt_sched_fetch_or(pointer, n, order) MT_SCHED_ATOMIC_(MT_SCHED_OR_, pointer, n, order)
#define mt_sched_fetch_xor(pointer, n, order) MT_SCHED_ATOMIC_(MT_SCHED_XOR_, pointer, n, order)

/* Strong. On failure it returns false, and leaves what it read in *expected. */
#define mt_sched_compare_exchange(pointer, expected, desired, success, failure)              \
    mt_sched_compare_exchange_(pointer, sizeof *(pointer), expected,                         \
                               (uint64_t)MT_SCHED_BITS_(pointer, desired), success, failure, \
                               MT_SCHED_HERE_)

#define mt_sched_fence(order) mt_sched_fence_(order, MT_SCHED_HERE_)

/* ---- A mutex and a condition variable ----
 * The scheduler keeps their state, so they need no initialiser and start each execution afresh. */

struct mt_sched_mutex {
    char identity_;
};

struct mt_sched_cond {
    char identity_;
};

#define mt_sched_lock(mutex) mt_sched_lock_(mutex, MT_SCHED_HERE_)
#define mt_sched_try_lock(mutex) mt_sched_try_lock_(mutex, MT_SCHED_HERE_)
#define mt_sched_unlock(mutex) mt_sched_unlock_(mutex, MT_SCHED_HERE_)

/* It never wakes spuriously. Which waiter a signal wakes is explored. */
#define mt_sched_wait(cond, mutex) mt_sched_wait_(cond, mutex, MT_SCHED_HERE_)
#define mt_sched_signal(cond) mt_sched_wake_(cond, false, MT_SCHED_HERE_)
#define mt_sched_broadcast(cond) mt_sched_wake_(cond, true, MT_SCHED_HERE_)

/* ---- Linearizability ---- */

/* Brackets one operation of the calling thread. details is yours, and must last until the check.
 * The rest is printf-style text for reports: the call, and then its result. */
#define mt_sched_invoke(details, ...) mt_sched_invoke_(details, MT_SCHED_HERE_, __VA_ARGS__)
#define mt_sched_respond(...) mt_sched_respond_(MT_SCHED_HERE_, __VA_ARGS__)

struct mt_sched_operation {
    const void *details;
    int thread;
    bool overlapped; /* another operation ran during it */
    bool stale;      /* it read an older store than the latest */
};

/* A sequential model. Returns whether the operation could give its result in this state, and if
 * so moves the state on. The state is copied and compared as bytes. */
typedef bool mt_sched_model(void *state, const struct mt_sched_operation *operation);

/* Fails unless the operations so far fit the model in some order that respects real time. */
#define mt_sched_check_history(model, initial_state) \
    mt_sched_check_history_(model, initial_state, sizeof *(initial_state), MT_SCHED_HERE_)

/* ---- What the macros call. Names that end in an underscore are private. ---- */

#define MT_SCHED_HERE_ __FILE__, __LINE__
#define MT_SCHED_TYPE_(pointer) __typeof__((void)0, *(pointer))
#define MT_SCHED_BITS_(pointer, value) (MT_SCHED_TYPE_(pointer))(value)
#define MT_SCHED_ATOMIC_(operation, pointer, operand, order)                                    \
    __extension__({                                                                             \
        (MT_SCHED_TYPE_(pointer)) mt_sched_atomic_(operation, pointer, sizeof *(pointer),       \
                                                   (uint64_t)(operand), order, MT_SCHED_HERE_); \
    })
#define MT_SCHED_PRINTF_(index) __attribute__((__format__(__printf__, index, (index) + 1)))

enum mt_sched_atomic_kind_ {
    MT_SCHED_LOAD_,
    MT_SCHED_STORE_,
    MT_SCHED_EXCHANGE_,
    MT_SCHED_ADD_,
    MT_SCHED_SUB_,
    MT_SCHED_AND_,
    MT_SCHED_OR_,
    MT_SCHED_XOR_,
    MT_SCHED_NAND_,
    MT_SCHED_COMPARE_EXCHANGE_
};

unsigned mt_sched_rules_version_(void); /* of the stored file that is running, or else the latest */
int mt_sched_spawn_(void (*run)(void *), void *argument, const char *file, int line);
void mt_sched_join_(int thread, const char *file, int line);
void mt_sched_yield_(const char *file, int line);
__attribute__((__noreturn__)) MT_SCHED_PRINTF_(3) void mt_sched_fail_(const char *file, int line,
                                                                      const char *format, ...);
void mt_sched_name_(const volatile void *address, size_t size, const char *name);
MT_SCHED_PRINTF_(3) void mt_sched_note_(const char *file, int line, const char *format, ...);
void *mt_sched_plain_(const volatile void *address, size_t size, bool write, const char *file,
                      int line);
uint64_t mt_sched_atomic_(enum mt_sched_atomic_kind_ kind, const volatile void *address,
                          size_t size, uint64_t operand, int order, const char *file, int line);
bool mt_sched_compare_exchange_(volatile void *address, size_t size, void *expected,
                                uint64_t desired, int success, int failure, const char *file,
                                int line);
void mt_sched_fence_(int order, const char *file, int line);
void mt_sched_lock_(struct mt_sched_mutex *mutex, const char *file, int line);
bool mt_sched_try_lock_(struct mt_sched_mutex *mutex, const char *file, int line);
void mt_sched_unlock_(struct mt_sched_mutex *mutex, const char *file, int line);
void mt_sched_wait_(struct mt_sched_cond *cond, struct mt_sched_mutex *mutex, const char *file,
                    int line);
void mt_sched_wake_(struct mt_sched_cond *cond, bool all, const char *file, int line);
MT_SCHED_PRINTF_(4)
void mt_sched_invoke_(const void *details, const char *file, int line, const char *format, ...);
MT_SCHED_PRINTF_(3) void mt_sched_respond_(const char *file, int line, const char *format, ...);
void mt_sched_check_history_(mt_sched_model *model, const void *initial_state, size_t size,
                             const char *file, int line);

#ifdef __cplusplus
}
#endif

#endif
