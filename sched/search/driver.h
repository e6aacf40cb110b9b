/* What the parts of a search share: the options, and the template for every run. */
#ifndef SCHED_SEARCH_DRIVER_H
#define SCHED_SEARCH_DRIVER_H

#include "sched/files/command.h"
#include "sched/search/search.h"

struct driver {
    const struct options *options;
    const struct invocation *invocation;
    struct search search;
    double began;                    /* when the search or the replay did */
    struct known_races *known_races; /* those of its settings */

    /* The file that replay=, input= or near= names, if any does. */
    struct {
        const char *path;
        struct span input; /* a fuzzer's, if there is no recording */
        const struct recording *recording;
    } stored;
};

/* The defaults, and then MT_SCHED_OPTIONS. Gives up on an error. */
void mt_sched_options_from_environment(struct options *options);

/* Gives up if one of libFuzzer's arguments is a replay file. */
void mt_sched_refuse_replays_among(int argc, char **argv);

/* Checks the options and reads any file that they name. Gives up on an error. */
struct driver mt_sched_driver(const struct subject *subject, const struct options *options,
                              const struct invocation *invocation);

/* Whether a later command can name the stored file again, as it cannot a pipe. */
bool mt_sched_stored_file_stays(const struct driver *driver);

/* Runs the recording exactly, in a new process. trace and output may be NULL and DISCARD_OUTPUT. */
void mt_sched_rerun(const struct driver *driver, const struct recording *recording,
                    struct trace *trace, int output);

#endif
