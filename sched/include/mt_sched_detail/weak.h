/* Clang reports a weak compare-exchange as a strong one, and works out by itself whether it
 * succeeded. So the builtins are wrapped: the last argument to be evaluated tells the scheduler
 * that this one is weak, and the result goes through a function that knows if it failed spuriously.
 * SPDX-License-Identifier: MIT */
#pragma clang system_header

#ifdef __cplusplus
bool mt_sched_outcome_(bool) __asm__("mt_sched_outcome_") __attribute__((__nothrow__));
#else
_Bool mt_sched_outcome_(_Bool) __asm__("mt_sched_outcome_") __attribute__((__nothrow__));
#endif
void mt_sched_next_is_weak_(void) __asm__("mt_sched_next_is_weak_") __attribute__((__nothrow__));

#define MT_SCHED_C11_(builtin, object, expected, desired, success, failure) \
    mt_sched_outcome_(                                                      \
        builtin(object, expected, desired, success, (mt_sched_next_is_weak_(), (failure))))

#define MT_SCHED_GNU_(builtin, object, expected, desired, weak, success, failure) \
    mt_sched_outcome_(builtin(object, expected, desired,                          \
                              (weak) ? (mt_sched_next_is_weak_(), 1) : 0, success, failure))

/* A comma in braces, or among a template's arguments, is one too many for a macro. Such a call is
 * left as it is. */
#define MT_SCHED_AS_IS_(builtin, ...) builtin(__VA_ARGS__)
#define MT_SCHED_PICK_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, which, ...) which
#define MT_SCHED_BY_COUNT_(of_six, of_five, other, ...)                                        \
    MT_SCHED_PICK_(__VA_ARGS__, other, other, other, other, other, other, other, other, other, \
                   other, of_six, of_five, other, other, other, other, other)

#define MT_SCHED_FIVE_(builtin, ...)                                                          \
    MT_SCHED_BY_COUNT_(MT_SCHED_AS_IS_, MT_SCHED_C11_, MT_SCHED_AS_IS_, __VA_ARGS__)(builtin, \
                                                                                     __VA_ARGS__)
#define MT_SCHED_SIX_(builtin, ...)                                                           \
    MT_SCHED_BY_COUNT_(MT_SCHED_GNU_, MT_SCHED_AS_IS_, MT_SCHED_AS_IS_, __VA_ARGS__)(builtin, \
                                                                                     __VA_ARGS__)

#define __c11_atomic_compare_exchange_weak(...) \
    MT_SCHED_FIVE_(__c11_atomic_compare_exchange_weak, __VA_ARGS__)
#define __atomic_compare_exchange_n(...) MT_SCHED_SIX_(__atomic_compare_exchange_n, __VA_ARGS__)
#define __atomic_compare_exchange(...) MT_SCHED_SIX_(__atomic_compare_exchange, __VA_ARGS__)
