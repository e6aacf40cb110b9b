/* cmocka, after the headers that it expects its user to include. Usable from C++ too. */
#ifndef TESTS_CMOCKA_H
#define TESTS_CMOCKA_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#include <cmocka.h>
#ifdef __cplusplus
}
#endif

/* A failed assertion does not return, which cmocka does not tell the static analyser. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#define assert_non_null assert_true
#endif

/* Opens a test function that has no use for cmocka's state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
