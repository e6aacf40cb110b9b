/* What a program took from around it, and must be given again for a replay. A scenario has none of
 * this noted. */
#ifndef SCHED_FILES_SURROUNDINGS_H
#define SCHED_FILES_SURROUNDINGS_H

#include <limits.h>

#include "sched/base/span.h"

/* Before main, and when the lead-in is over. A replay may have come by standard input instead. */
void mt_sched_surroundings_start(bool input_is_programs);
void mt_sched_surroundings_pause(void);

/* The program asks for that variable, or opens that path, in any process. */
void mt_sched_note_variable(const char *name);
void mt_sched_note_path(const char *path);

/* Those that it asked for, with the values that they had when it began. */
void mt_sched_each_variable_read(void (*visit)(void *context, const char *name, const char *value),
                                 void *context);

/* Whether it opened a relative path, or one of the arguments is one. */
bool mt_sched_uses_current_folder(char **arguments);

struct standard_input {
    char file[PATH_MAX]; /* that it comes from, or "" */
    bool is_unnamed_file;
    bool was_streamed; /* it is a pipe or a terminal, and the program read from it */
    struct span copy;  /* of all of it, in those two cases; its text is NULL if there is none */
};

const struct standard_input *mt_sched_standard_input(void);

#endif
