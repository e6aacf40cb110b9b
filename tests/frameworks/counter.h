/* The library under test: a counter that two threads add to, rightly or in two steps. */
#ifndef TESTS_FRAMEWORKS_COUNTER_H
#define TESTS_FRAMEWORKS_COUNTER_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C"
#endif
    int
    count_to_two(bool in_two_steps);

#endif
