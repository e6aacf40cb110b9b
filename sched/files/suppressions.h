/* ThreadSanitizer's suppression files: lines of kind:pattern. */
#ifndef SCHED_FILES_SUPPRESSIONS_H
#define SCHED_FILES_SUPPRESSIONS_H

#include "sched/base/span.h"
#include "sched/core/known_races.h"

/* What a name suppresses. */
enum suppresses {
    SUPPRESSES_ITS_ACCESSES = 1, /* those that its code makes, or that are made to it */
    SUPPRESSES_ITS_CALLEES = 2
};

/* Adds one line, unless it is there, or is about something other than races. Returns NULL, or else
 * what is wrong with the line. */
const char *mt_sched_suppression_add(struct known_races *known, struct span line);

/* Adds every line. Gives up on an error, naming the source and the line. */
void mt_sched_suppressions_add(struct known_races *known, struct span text, const char *source);

/* What the lines say of a function, file, module or variable: enum suppresses, or-ed. */
unsigned mt_sched_suppressions_match(const struct known_races *known, const char *name);

#endif
