/* The main function that both front ends share: search or replay, confirm, shrink, report. */
#ifndef SCHED_DRIVER_DRIVER_H
#define SCHED_DRIVER_DRIVER_H

#include "sched/driver/files.h"
#include "sched/driver/search.h"

struct driver {
    const struct options *options;
    const struct invocation *invocation;
    struct search search; /* the template for every run */
};

/* The defaults, and then MT_SCHED_OPTIONS. Gives up on an error. */
void mt_sched_options_from_environment(struct options *options);

/* Does what the options say, and returns the exit status. */
enum exit_status mt_sched_drive(const struct subject *subject, const struct options *options,
                                const struct invocation *invocation);

/* The driver's parts, a file each. */

enum exit_status mt_sched_explore(struct driver *driver);
enum exit_status mt_sched_replay(struct driver *driver);

/* Gives up on a file that is not a valid replay file. */
struct recording *mt_sched_load_recording(struct driver *driver, const char *path);

/* The plan's result holds a failure: reports it, and returns the exit status. If it is that of
 * the file at saved_as, and stays so, no new file is written. */
enum exit_status mt_sched_conclude(struct driver *driver, bool shrink, const char *saved_as);

/* Runs the recording exactly, in a new process. trace and output may be NULL and DISCARD_OUTPUT. */
void mt_sched_rerun(const struct driver *driver, const struct recording *recording,
                    struct trace *trace, int output);

#endif
