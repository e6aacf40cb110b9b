/* Reading what the user names, saving a failure, and saying how to run it again. */
#ifndef SCHED_FILES_FILES_H
#define SCHED_FILES_FILES_H

#include "sched/files/options.h"
#include "sched/files/replay_file.h"

/* How this program was started. */
struct invocation {
    bool takes_flags;    /* options may be given as --key=value; else only in MT_SCHED_OPTIONS */
    bool starts_at_main; /* start=main, which a replay needs too */
    char **arguments;    /* the program's own, to repeat in commands; NULL-terminated, or NULL */
};

/* Gives up on a file that cannot be read, or is over MAX_FILE_SIZE. "-" is standard input. */
char *mt_sched_read_file(const char *path, size_t *size);

/* The executable's name, without any _fuzzer at its end. */
const char *mt_sched_scenario_name(void);

/* Writes the recording into the folder, or a default one if that is "", overwriting nothing. Then
 * prints how to reproduce it; if it could not be saved, that includes its text. */
void mt_sched_save(const struct recording *recording, const char *folder,
                   const struct invocation *invocation);

/* Prints the shell command that runs this program with key=path. */
void mt_sched_print_command(const struct invocation *invocation, const char *key, const char *path);

#endif
