/* What a front end needs to be a libFuzzer target. */
#ifndef SCHED_SEARCH_FUZZING_H
#define SCHED_SEARCH_FUZZING_H

#include "sched/search/driver.h"

/* For LLVMFuzzerInitialize. If MT_SCHED_OPTIONS names a file to replay, does that and exits. */
void mt_sched_fuzz_start(const struct driver *given);

/* For a front end that keeps main to itself: that, and then libFuzzer's loop. */
int mt_sched_fuzz_main(const struct driver *given, int argc, char **argv);

/* For LLVMFuzzerTestOneInput. Aborts if the execution fails. */
int mt_sched_fuzz_one(const uint8_t *data, size_t size);

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

#endif
