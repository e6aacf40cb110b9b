/* Reading what the user names, and saving a failure. */
#ifndef SCHED_FILES_FILES_H
#define SCHED_FILES_FILES_H

#include <limits.h>

#include "sched/base/span.h"
#include "sched/files/replay_file.h"

/* Gives up on a file that cannot be read, or is over MAX_FILE_SIZE. "-" is standard input. */
char *mt_sched_read_file(const char *path, size_t *size);

const char *mt_sched_executable(void);

/* The executable's name, without any _fuzzer at its end. */
const char *mt_sched_scenario_name(void);

/* Writes stem.extension, or a numbered sibling if that has other contents. Returns false with errno
 * set if it cannot. */
bool mt_sched_write_new(char path[PATH_MAX], const char *stem, const char *extension,
                        struct span contents, bool *is_new);

struct saved_replay {
    char path[PATH_MAX]; /* or "" if it could not be written */
    char *text;          /* from malloc; NULL for a file of the user's */
    bool is_new;
    bool is_in_sandbox; /* the path will be gone when the test is over */
};

/* Writes the recording into the folder, or a default one if that is "", overwriting nothing. */
void mt_sched_save(struct saved_replay *saved, const struct recording *recording,
                   const char *folder);

#endif
