/* The names of the executable's variables and functions, from its symbol table. */
#ifndef SCHED_SYMBOLS_TABLE_H
#define SCHED_SYMBOLS_TABLE_H

#include <stdbool.h>
#include <stddef.h>

void mt_sched_load_symbols(void);

/* Once they are loaded, this makes no system call and allocates nothing. NULL if there is none. */
const char *mt_sched_symbol_name(const void *address, bool code, size_t *offset);

/* The name as it is, if it is not mangled. If it is, this allocates. */
const char *mt_sched_demangled(const char *name);

#endif
