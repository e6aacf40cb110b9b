#include "sched/driver/driver.h"

#include <stdlib.h>

void mt_sched_options_from_environment(struct options *options)
{
    mt_sched_options_init(options);
    if (!mt_sched_options_parse(options, getenv("MT_SCHED_OPTIONS")))
        mt_sched_give_up("in MT_SCHED_OPTIONS, %s", options->error);
}

enum exit_status mt_sched_drive(const struct subject *subject, const struct options *options,
                                const struct invocation *invocation)
{
    bool replays = *options->replay || *options->input;
    struct driver driver = {
        options, invocation,
        (struct search){.plan = {.subject = subject,
                                 .settings = mt_sched_options_settings(options),
                                 .result = mt_sched_map_shared(sizeof(struct result))},
                        .stuck_seconds = (unsigned)options->stuck,
                        .output = DISCARD_OUTPUT}};

    if (!!*options->replay + !!*options->input + !!*options->near > 1)
        mt_sched_give_up("replay=, input= and near= exclude each other");
    if (options->break_step && !replays)
        mt_sched_give_up("break= needs replay= or input=, to say which execution to stop in");
    mt_sched_arena_reset(); /* once here, rather than in every child */
    return replays ? mt_sched_replay(&driver) : mt_sched_explore(&driver);
}
