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

/* Opens a test function that has no use for cmocka's state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
