/* What a front end needs to be a libFuzzer target. */
#ifndef SCHED_DRIVER_FUZZING_H
#define SCHED_DRIVER_FUZZING_H

#include "sched/driver/files.h"

/* For LLVMFuzzerInitialize. If MT_SCHED_OPTIONS names a file to replay, does that and exits. */
void mt_sched_fuzz_start(const struct subject *subject, const struct invocation *invocation);

/* For LLVMFuzzerTestOneInput. Aborts if the execution fails. */
void mt_sched_fuzz_one(const uint8_t *data, size_t size);

/* For LLVMFuzzerCustomMutator. The result begins with the tag, unless that is NULL. */
size_t mt_sched_fuzz_mutate(const char *tag, uint8_t *data, size_t size, size_t room,
                            unsigned seed);

#endif
