/* What a program's suppressions come to, in addresses. */
#ifndef SCHED_PROGRAM_ABI_SUPPRESSED_H
#define SCHED_PROGRAM_ABI_SUPPRESSED_H

#include "sched/base/ranges.h"
#include "sched/core/known_races.h"

/* Code whose callees' races pass, and variables whose races do. */
extern struct ranges mt_sched_suppressed_callers, mt_sched_suppressed_variables;

/* Adds the file's suppressions, or if path is "" those of TSAN_OPTIONS, and the program's default
 * ones. Then finds what they all name. Call it once, before the program's main. */
void mt_sched_load_suppressions(struct known_races *known, const char *path);

#endif
