/* Mutating a fuzzer's input. */
#ifndef SCHED_SEARCH_MUTATOR_H
#define SCHED_SEARCH_MUTATOR_H

#include <stddef.h>
#include <stdint.h>

/* The result begins with the tag, unless that is NULL. */
size_t mt_sched_fuzz_mutate(const char *tag, uint8_t *data, size_t size, size_t room,
                            unsigned seed);

#endif
