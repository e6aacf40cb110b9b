/* A detour replaces a few instructions by a jump to copies of them, with calls of the hook around
 * each one that synchronises. The processor still executes the instruction itself. */
#ifndef SCHED_PROGRAM_PRECOMPILED_DETOURS_H
#define SCHED_PROGRAM_PRECOMPILED_DETOURS_H

#include "sched/program/precompiled/instructions.h"

enum {
    JUMP_LENGTH = 5,
    HOP_LENGTH = 2, /* of a jump that goes no further than a signed byte says */
    LONGEST_DETOUR = 1024
};

/* Writes one at *room, which must be within 2 GiB of all that the code names, and moves that on.
 * The code must be writable, and be entered only at its start. The jump goes there, or else at a
 * place that can be hopped to from there. */
void mt_sched_add_detour(uint8_t **room, const uint8_t *start, const uint8_t *end,
                         const uint8_t *jump);

#endif
