/* Decodes a program that keeps to the API's preconditions. docs/fuzzing.md gives the format. Stored
 * inputs depend on every table and number here. */
#include <mt_sched.h>

#include "fuzz/list/program.h"

enum {
    CODED_OPERATIONS = 25,
    FIRST_FAVOURED_CODE = 125,
    FIRST_SPARE_CODE = 250
};

/* The three largest sets of operations that may all run together. */
enum mode {
    WITH_INSIDE,
    WITH_UNLOCKED_SCANS,
    WITH_BEHEAD
};

static enum operation allowed_in(enum mode mode, enum operation operation)
{
    static const enum operation whole_list[] = {SCAN_LOCKED, SCAN_UNLOCKED, BEHEAD};

    switch (operation) {
    case BEHEAD:
    case SCAN_UNLOCKED:
        return whole_list[mode];
    case SCAN_LOCKED:
        return mode == WITH_BEHEAD ? BEHEAD : operation;
    case FILL_AFTER:
        return mode == WITH_BEHEAD ? INSERT : operation;
    case DELETE:
    case UNLINK:
        return mode == WITH_INSIDE ? operation : POP;
    case HOLD_ELEMENT:
    case HOLD_AROUND:
    case HOLD_AND_ADD:
        return mode == WITH_INSIDE ? operation : whole_list[mode];
    default:
        return operation;
    }
}

/* Half of the codes go to the calls that contend for one element, where most faults have been. */
static enum operation operation_for(unsigned code)
{
    static const enum operation favoured[] = {DELETE, TRY_APPEND, POP, DELETE, TRY_INSERT};

    return code < FIRST_FAVOURED_CODE ? code % CODED_OPERATIONS : favoured[code % 5];
}

/* An input of version 1 takes its bytes modulo the count, so for it the count must never change. */
static unsigned choose_among(unsigned at_first, unsigned now)
{
    return mt_sched_choose(mt_sched_rules_version_() == 1 ? at_first : now);
}

static void choose_operands(struct instruction *is, enum mode mode)
{
    static const uint8_t anchors[] = {LIST_1,     LIST_1,        LIST_1,        LIST_2,
                                      ELEMENT_A,  ELEMENT_A + 1, ELEMENT_A + 2, ELEMENT_A + 3,
                                      LATEST_NEW, LATEST_NEW};
    static const uint8_t elements[] = {0, 0, 0, 0, 0, 1, 2, 3};
    unsigned operands = operands_of(is->operation);

    is->at = anchors[choose_among(8, sizeof anchors)];
    is->element = ELEMENT_A + elements[mt_sched_choose(sizeof elements)];
    if (mode != WITH_INSIDE || !(operands & TAKES_ELEMENT))
        is->element = NO_NODE;
    if (!(operands & (TAKES_HEAD | TAKES_NODE)))
        is->at = NO_NODE;
    else if (is->at >= ELEMENT_A &&
             (mode != WITH_INSIDE || (operands & TAKES_HEAD) || is->at == is->element))
        is->at = LIST_1;
}

bool decode_program(struct program *program)
{
    static const enum mode modes[] = {WITH_INSIDE, WITH_UNLOCKED_SCANS, WITH_BEHEAD, WITH_INSIDE};
    static const uint8_t homes[] = {NO_NODE, LIST_1, LIST_1, LIST_2};
    unsigned style = choose_among(4, 8);
    enum mode mode = modes[style % 4];

    program->leaves_notes = style >= 4;
    program->sharing = UNSHARED;
    for (unsigned i = 0; i < NAMED_ELEMENTS; i++)
        program->home[i] = homes[mt_sched_choose(sizeof homes)];
    for (program->length = 0; program->length < MAX_INSTRUCTIONS; program->length++) {
        struct instruction *is = &program->instructions[program->length];
        unsigned thread = mt_sched_choose(MAX_THREADS + 1), code;

        if (thread == 0)
            break;
        code = mt_sched_choose(256);
        if (code >= FIRST_SPARE_CODE)
            return false; /* so that no input worth keeping holds one */
        is->thread = thread - 1;
        is->operation = allowed_in(mode, operation_for(code));
        choose_operands(is, mode);
        is->fate = mt_sched_choose(8);
        is->option = mt_sched_choose(256);
    }
    return true;
}
