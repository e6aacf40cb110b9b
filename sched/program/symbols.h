/* The names of the executable's variables and functions, from its symbol table. */
#ifndef SCHED_PROGRAM_SYMBOLS_H
#define SCHED_PROGRAM_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>

void mt_sched_load_symbols(void);

const char *mt_sched_symbol_name(const void *address, bool code, size_t *offset);

#endif
