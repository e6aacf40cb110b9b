/* The program's mappings and stacks, at the same addresses in every run. */
#ifndef SCHED_PROGRAM_KERNEL_MAPPINGS_H
#define SCHED_PROGRAM_KERNEL_MAPPINGS_H

#include <stddef.h>

void mt_sched_mappings_start(void);

/* The lowest address of a stack of this size, for the thread in the slot. */
void *mt_sched_make_stack(unsigned slot, size_t size);

#endif
