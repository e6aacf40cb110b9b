/* The shell command that runs a failure again, with all that it depended on. */
#ifndef SCHED_FILES_COMMAND_H
#define SCHED_FILES_COMMAND_H

#include "sched/files/files.h"
#include "sched/files/options.h"

/* How this program was started. */
struct invocation {
    bool takes_flags; /* options may be given as --key=value; else only in MT_SCHED_OPTIONS */
    char **arguments; /* the program's own, to repeat in commands; NULL-terminated, or NULL */
};

/* Gives the replay to the option key, in the command itself if no file will be there. Prints what
 * else the reader must know to run it. The result is from malloc, and ends with a new line. */
char *mt_sched_repeating_command(const struct invocation *invocation, const struct options *options,
                                 const char *key, const struct saved_replay *replay);

/* Prints it under "To reproduce:". */
void mt_sched_print_command(const char *command);

#endif
