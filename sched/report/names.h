/* Words for addresses, values and positions. Reports never show an address, so that they are the
 * same in every process. The strings last for the execution. */
#ifndef SCHED_REPORT_NAMES_H
#define SCHED_REPORT_NAMES_H

#include "sched/core/execution.h"

/* Set by a front end that can read the program's symbols. Each may return NULL. */
extern struct symbolizer {
    const char *(*variable)(const struct execution *execution, const void *address, size_t *offset);
    const char *(*code)(uintptr_t address); /* as file:line */
    bool is_hasty; /* the words will hardly be read: make no system call for them */
} mt_sched_symbolizer;

/* From here on, addresses are those of this execution. */
void mt_sched_names_reset(const struct execution *named);

const char *mt_sched_phrase_in_words(const struct phrase *phrase);

/* The label of the object around the address, or its symbol, or else a name made up on the spot. */
const char *mt_sched_object_name(const volatile void *address, size_t *offset);

/* The object's name, with any offset. */
const char *mt_sched_name_of(const volatile void *address);

/* As file:line, without the folder. */
const char *mt_sched_where(struct position at);

#endif
