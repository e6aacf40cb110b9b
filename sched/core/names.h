/* Words for addresses, values and positions. Reports never show an address, so that they are the
 * same in every process. The strings last for the execution. */
#ifndef SCHED_CORE_NAMES_H
#define SCHED_CORE_NAMES_H

#include <stddef.h>

#include "sched/core/event.h"

/* Set by a front end that can read the program's symbols. Each may return NULL. */
extern struct symbolizer {
    const char *(*variable)(const void *address, size_t *offset);
    const char *(*code)(uintptr_t address); /* as file:line */
} mt_sched_symbolizer;

void mt_sched_names_reset(void);

void mt_sched_add_name(const volatile void *address, size_t size, const char *name);

/* The name that the program gave to the object around address, or NULL. */
const char *mt_sched_given_name(const volatile void *address, size_t *offset);

/* That, or a symbol, or else a name made up on the spot. */
const char *mt_sched_object_name(const volatile void *address, size_t *offset);

/* The object's name, with any offset. */
const char *mt_sched_name_of(const volatile void *address);

/* The same, unless a library knows the field there, as in "A.next". */
const char *mt_sched_location_name(const volatile void *address);

/* A number, or "&name" for what looks like a pointer. */
const char *mt_sched_value_name(uint64_t value, size_t size);

const char *mt_sched_order_name(int order);

/* As file:line, without the folder. */
const char *mt_sched_where(struct position at);

#endif
