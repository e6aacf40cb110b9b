/* As much of x86-64's encoding as it takes to step over an instruction, and to move one. */
#ifndef SCHED_PROGRAM_PRECOMPILED_INSTRUCTIONS_H
#define SCHED_PROGRAM_PRECOMPILED_INSTRUCTIONS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    LONGEST_INSTRUCTION = 15
};

enum instruction_kind {
    INVALID,
    ORDINARY,
    PADDING,
    CALL,
    BRANCH,  /* a conditional one */
    JUMP,    /* to a place that it names */
    WAY_OUT, /* a return, or any other jump */
    IMMOVABLE,

    /* From here on it is one with which threads synchronise, or tell the time. */
    UPDATE,
    COMPARE_EXCHANGE,
    FENCE,
    PAUSE,
    SYSTEM_CALL,
    TIME_STAMP
};

struct instruction {
    const uint8_t *start, *end;
    enum instruction_kind kind;
    const uint8_t *operand; /* its ModRM byte and what belongs to that; or NULL */
    uint8_t operand_length;
    uint8_t rex;
    uint8_t size;          /* of the memory that an update changes */
    uint8_t condition;     /* of a branch */
    bool is_relative;      /* its operand is counted from its end */
    bool is_on_stack;      /* its operand is counted from the stack pointer */
    const uint8_t *target; /* of a relative operand, or of a direct call, branch or jump */
};

static inline bool synchronises(const struct instruction *instruction)
{
    return instruction->kind >= UPDATE;
}

static inline bool falls_through(const struct instruction *instruction)
{
    return instruction->kind != JUMP && instruction->kind != WAY_OUT;
}

/* Reads nothing at or past the limit. */
struct instruction mt_sched_decode(const uint8_t *start, const uint8_t *limit);

#endif
