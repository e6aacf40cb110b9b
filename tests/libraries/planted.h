/* A driver uses its library rightly, unless its argument names one of its planted bugs. */
#ifndef TESTS_LIBRARIES_PLANTED_H
#define TESTS_LIBRARIES_PLANTED_H

#include <assert.h>
#include <stdbool.h>
#include <string.h>

static const char *planted_bug = "";

static inline void plant(int argc, char **argv)
{
    if (argc > 1)
        planted_bug = argv[1];
}

static inline bool is_planted(const char *bug)
{
    return strcmp(planted_bug, bug) == 0;
}

#endif
