/* A scenario as a libFuzzer target. */
#include <unistd.h>

#include "sched/driver/fuzzing.h"
#include "sched/scenario/scenario.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv) /* NOLINT(readability-non-const-parameter) */
{
    static const struct invocation invocation = {.takes_flags = false};

    /* libFuzzer's own flags have one dash, and OSS-Fuzz puts a bare -- before them. With a flag of
     * ours, this is the scenario under sanitizers. */
    if (argc && *argc > 1 && strncmp((*argv)[1], "--", 2) == 0 && (*argv)[1][2]) {
        int status = mt_sched_command(*argc, *argv);

        fflush(stdout);
        _exit(status);
    }
    mt_sched_fuzz_start(mt_sched_scenario_subject(), &invocation);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return mt_sched_fuzz_one(data, size);
}
