/* The program's types, as its debug information describes them. */
#ifndef SCHED_SYMBOLS_TYPES_H
#define SCHED_SYMBOLS_TYPES_H

#include "sched/symbols/dwarf.h"

#if HAVE_LIBDW
/* The type of a variable or member, or what a pointer or array is of. False for void. */
bool mt_sched_type_of(Dwarf_Die *die, Dwarf_Die *type);

/* 0 if it is unknown. */
size_t mt_sched_type_size(Dwarf_Die type);

/* As "struct job" or "job_t"; NULL if it has none. */
const char *mt_sched_type_name(Dwarf_Die type);

/* Whether it is a structure that the user declared, whose fields will mean something to them. */
bool mt_sched_is_users_structure(Dwarf_Die type);

/* Whether it ends with an array of no fixed length. */
bool mt_sched_is_open_ended(Dwarf_Die type);

/* Appends the way to the offset, as ".jobs[3].state". For a target it stops at the first object
 * that begins there. */
void mt_sched_append_path(char *text, size_t room, Dwarf_Die type, size_t offset, bool is_target);

/* Calls visit for each pointer in an object of the type. */
typedef void pointer_visitor(uintptr_t address, Dwarf_Die target, const void *context);
void mt_sched_visit_pointers(Dwarf_Die type, uintptr_t address, pointer_visitor *visit,
                             const void *context);
#endif

#endif
