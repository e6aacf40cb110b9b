/* A scenario's command line. */
#include <stdlib.h>
#include <unistd.h>

#include "sched/scenario/scenario.h"
#include "sched/search/drive.h"

static void print_help(const char *program)
{
    printf(
        "Usage: %s [--key=value ...]\n\n"
        "Explores the scenario's interleavings. Exits with 0 if it finds nothing, 1 if it finds\n"
        "a failure, and 2 if it has no verdict. MT_SCHED_OPTIONS=key=value:key=value sets the\n"
        "same keys; flags win.\n\n",
        program);
    mt_sched_options_help(stdout);
}

int mt_sched_command(int argc, char **argv)
{
    static const struct invocation invocation = {.takes_flags = true};
    static struct options options;
    const char *users_folder = getenv("BUILD_WORKING_DIRECTORY");

    mt_sched_options_from_environment(&options);
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_help(argv[0]);
            return STATUS_PASSED;
        }
        if (strncmp(argv[i], "--", 2) != 0)
            mt_sched_give_up("\"%s\" is not of the form --key=value; see --help", argv[i]);
        if (!mt_sched_options_set(&options, argv[i] + 2))
            mt_sched_give_up("%s; see --help", options.error);
    }

    /* bazel run starts us elsewhere, but paths are meant from where it was typed. */
    if (users_folder && chdir(users_folder) != 0)
        mt_sched_give_up("cannot enter %s", users_folder);

    struct driver driver = mt_sched_driver(mt_sched_scenario_subject(), &options, &invocation);
    return (int)mt_sched_drive(&driver);
}
