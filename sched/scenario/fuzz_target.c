/* A scenario as a libFuzzer target. */
#include <unistd.h>

#include "sched/scenario/scenario.h"
#include "sched/search/fuzzing.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv) /* NOLINT(readability-non-const-parameter) */
{
    static const struct invocation invocation = {.takes_flags = false};
    static struct options options;

    /* libFuzzer's own flags have one dash, and OSS-Fuzz puts a bare -- before them. With a flag of
     * ours, this is the scenario under sanitizers. */
    if (argc && *argc > 1 && strncmp((*argv)[1], "--", 2) == 0 && (*argv)[1][2]) {
        int status = mt_sched_command(*argc, *argv);

        fflush(stdout);
        _exit(status);
    }
    mt_sched_options_from_environment(&options);

    struct driver driver = mt_sched_driver(mt_sched_scenario_subject(), &options, &invocation);
    mt_sched_fuzz_start(&driver);
    if (argc)
        mt_sched_refuse_replays_among(*argc, *argv);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return mt_sched_fuzz_one(data, size);
}
