/* The sanitizers' entry points. They are weak, so that one build of the library serves programs
 * with and without a sanitizer: each is NULL unless its runtime is linked. */
#ifndef SCHED_BASE_SANITIZERS_H
#define SCHED_BASE_SANITIZERS_H

#include <stddef.h>
#include <stdint.h>

#define OPTIONAL __attribute__((weak))

/* For reading memory that may be dead or uninitialised, on purpose. */
#ifdef __clang__
#define UNCHECKED __attribute__((no_sanitize("address", "memory", "alignment")))
#else
#define UNCHECKED __attribute__((no_sanitize("address", "alignment")))
#endif

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
OPTIONAL void __sanitizer_start_switch_fiber(void **fake_stack, const void *bottom, size_t size);
OPTIONAL void __sanitizer_finish_switch_fiber(void *fake_stack, const void **bottom, size_t *size);
OPTIONAL void __sanitizer_set_death_callback(void (*callback)(void));
OPTIONAL void __msan_start_switch_fiber(const void *bottom, size_t size);
OPTIONAL void __msan_finish_switch_fiber(const void **bottom, size_t *size);
OPTIONAL void __asan_loadN(uintptr_t address, uintptr_t size);
OPTIONAL int __asan_address_is_poisoned(const volatile void *address);
OPTIONAL void __asan_unpoison_memory_region(const volatile void *address, size_t size);
OPTIONAL const char *__asan_get_report_description(void);
OPTIONAL void *__asan_get_report_address(void);
OPTIONAL int __lsan_do_recoverable_leak_check(void);
OPTIONAL void __ubsan_get_current_report_data(const char **kind, const char **message,
                                              const char **file, unsigned *line, unsigned *column,
                                              char **address);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#endif
