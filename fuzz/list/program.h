/* A concurrent program over two lists. The fuzz target decodes one from its input, and the
 * exhaustive matrix enumerates them.
 *
 * Who may free an element follows from who names it. A thread that removes an element which no
 * other thread names has it to itself: it writes the payload, and then deals it the instruction's
 * fate. An element that others name is left detached.
 */
#ifndef FUZZ_LIST_PROGRAM_H_
#define FUZZ_LIST_PROGRAM_H_

#include <mt_list_detail/hook.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_THREADS = 4,
    MAX_INSTRUCTIONS = 12,
    MAX_CHAIN = 3
};

/* Two heads, four elements that instructions can name, and then those that the adds bring. */
enum {
    LIST_1,
    LIST_2,
    ELEMENT_A
};

enum {
    NAMED_ELEMENTS = 4,
    FIRST_NEW = ELEMENT_A + NAMED_ELEMENTS,
    MAX_NODES = FIRST_NEW + MAX_INSTRUCTIONS * MAX_CHAIN,
    LATEST_NEW = 0xfe, /* the last element that the thread has brought, or else LIST_1 */
    NO_NODE = 0xff
};

/* Stored inputs hold the values of the enums here: add to them only at the end. */
enum operation {
    APPEND,
    INSERT,
    POP,
    DELETE,
    TRY_APPEND,
    TRY_INSERT,
    POP_LOCKED,
    BEHEAD,
    SCAN_LOCKED,
    SCAN_UNLOCKED,
    APPEND_CHAIN,
    INSERT_CHAIN,
    ISEMPTY,
    INLIST,
    PEEK_NEXT,
    PEEK_PREV,
    CUT_AFTER,      /* lock_next, unlock_link */
    CUT_BEFORE,     /* lock_prev, unlock_link */
    FILL_AFTER,     /* lock_next, unlock_full with a new element */
    FILL_BEFORE,    /* lock_prev, unlock_full with a new element */
    TRY_CUT_BEFORE, /* try_lock_prev, unlock_link */
    HOLD_ELEMENT,   /* lock_elem, unlock_elem */
    HOLD_AROUND,    /* lock_full, unlock_full */
    UNLINK,         /* lock_full, unlock_link */
    HOLD_AND_ADD,   /* lock_elem and, if that shows it detached, lock_prev, unlock_full */
    POP_AND_INIT,   /* pop_locked, and mt_list_init to unlock */
    SCAN_SHARED,    /* of the first list, which must be a shared one */
    OPERATIONS
};

enum fate {
    FREE,
    LEAVE_DETACHED,
    APPEND_TO_1,
    INSERT_IN_1,
    TRY_APPEND_TO_1,
    APPEND_TO_2,
    INSERT_IN_2,
    TRY_APPEND_TO_2
};

/* The bits of an instruction's option. */
enum {
    CHAIN_LENGTH = 0x03,  /* one less than the length, and 3 for an empty chain */
    SCAN_REMOVES = 0x0f,  /* bit n: visits n, n + 4, ... remove their element */
    SCAN_STOP = 0x30,     /* leave the loop in this visit, counting from 1 */
    SCAN_STOP_1 = 0x10,   /* its unit */
    SCAN_RETURNS = 0x40,  /* by return, not break */
    ITERATOR_NAME = 0x40, /* cut with _mt_list_lock_next and its kin */
    OLDER_NAME = 0x80     /* use <mt_list_legacy.h> */
};

struct instruction {
    uint8_t thread; /* from 0 */
    uint8_t operation;
    uint8_t at;      /* a head, a named element or LATEST_NEW; NO_NODE if it takes none */
    uint8_t element; /* a named element; NO_NODE if it takes none, or is to try-add a new one */
    uint8_t fate;
    uint8_t option;
};

/* If the first list is a shared one, every operation but a shared scan is made as a change of it.
 */
enum sharing {
    UNSHARED,
    SHARED,
    SHARED_AND_WRAPPING /* its counts start at their highest */
};

struct program {
    enum sharing sharing;
    bool leaves_notes;            /* see notes.h */
    uint8_t home[NAMED_ELEMENTS]; /* the list that each starts in, or NO_NODE */
    unsigned length;
    struct instruction instructions[MAX_INSTRUCTIONS];
};

/* The rows of the table at the top of mt_list.h. */
enum family {
    ENDS,
    POPS,
    BEHEADS,
    INSIDE,
    LOCKED_SCANS,
    UNLOCKED_SCANS,
    SHARED_SCANS,
    FAMILIES
};

enum operands {
    TAKES_HEAD = 1,    /* at, which must be a head */
    TAKES_NODE = 2,    /* at, a head or an element */
    TAKES_ELEMENT = 4, /* element */
    TAKES_NEW = 8      /* a new element, unless it is given one */
};

unsigned operands_of(enum operation operation);
enum family family_of(const struct instruction *instruction);

/* Makes a program out of the scheduler's choices. Returns false if they make none. */
bool decode_program(struct program *program);

/* Runs the program under the scheduler, and checks its history and the state that it leaves. */
void run_program(const struct program *program);

#endif
