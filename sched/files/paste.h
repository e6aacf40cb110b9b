/* A replay file as it arrives: in an editor's encoding, quoted in a mail, or somewhere in a log
 * that puts a time or a name before each line. */
#ifndef SCHED_FILES_PASTE_H
#define SCHED_FILES_PASTE_H

#include "sched/base/span.h"

struct paste {
    struct span rest;
    struct span prefix; /* that the header has; if it is not empty, this is a log */
    struct span line;   /* without any prefix */
    unsigned number;    /* of that line */
    bool has_prefix;
};

/* Decodes the bytes in place. */
struct paste mt_sched_paste_open(char *bytes, size_t size);

/* Goes to the next line that has "mt_sched replay", and leaves in it what follows those words. */
bool mt_sched_paste_find_header(struct paste *paste);

/* Goes to the next line that is not blank, a comment or a fence. */
bool mt_sched_paste_next_line(struct paste *paste);

#endif
