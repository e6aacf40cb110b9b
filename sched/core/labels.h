/* The names that the program gives to its objects. */
#ifndef SCHED_CORE_LABELS_H
#define SCHED_CORE_LABELS_H

#include <stddef.h>

/* A set of labels is its newest, or NULL. All of it is in the arena. */
struct label;

extern struct label *mt_sched_given_labels;

void mt_sched_label(struct label **labels, const volatile void *address, size_t size,
                    const char *text);

/* The newest label of an object around the address, or NULL. */
const char *mt_sched_label_at(const struct label *labels, const volatile void *address,
                              size_t *offset);

#endif
