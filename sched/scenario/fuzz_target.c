/* A scenario as a libFuzzer target. */
#include "sched/driver/fuzzing.h"
#include "sched/scenario/scenario.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv) /* NOLINT(readability-non-const-parameter) */
{
    static const struct invocation invocation = {.takes_flags = false};

    (void)argc;
    (void)argv;
    mt_sched_fuzz_start(mt_sched_scenario_subject(), &invocation);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mt_sched_fuzz_one(data, size);
    return 0;
}
