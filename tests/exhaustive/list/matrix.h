/* Enumerates programs of one operation a thread, at every choice of operands. */
#ifndef TESTS_EXHAUSTIVE_LIST_MATRIX_H_
#define TESTS_EXHAUSTIVE_LIST_MATRIX_H_

#include "fuzz/list/program.h"

#define ONLY(operation) (UINT32_C(1) << (operation))
#define EVERY_OPERATION (ONLY(OPERATIONS) - 1)

/* Leaves out those whose accesses are another's, or the start of another's. */
#define DISTINCT_OPERATIONS                                                                      \
    (EVERY_OPERATION &                                                                           \
     ~(ONLY(POP_LOCKED) | ONLY(APPEND_CHAIN) | ONLY(INLIST) | ONLY(FILL_BEFORE) | ONLY(UNLINK) | \
       ONLY(HOLD_AND_ADD) | ONLY(POP_AND_INIT)))

#define BASIC_OPERATIONS \
    (ONLY(FILL_BEFORE) | ONLY(POP) | ONLY(DELETE) | ONLY(TRY_APPEND) | ONLY(BEHEAD))

/* One for each way of taking pointers. */
#define TAKING_OPERATIONS                                                                       \
    (ONLY(APPEND) | ONLY(INSERT) | ONLY(POP) | ONLY(DELETE) | ONLY(TRY_APPEND) | ONLY(BEHEAD) | \
     ONLY(SCAN_LOCKED) | ONLY(PEEK_NEXT) | ONLY(HOLD_ELEMENT))

struct matrix {
    unsigned threads;
    unsigned longest; /* that the list is at the start */
    uint32_t operations;
    bool every_scan;      /* each set of visits to remove and each to stop at, not three samples */
    bool with_outside;    /* a detached element and a second list are operands too */
    bool with_claims;     /* a call starves at its first collision */
    enum sharing sharing; /* if the list is shared, every program has a shared scan */
    bool (*admits)(const struct program *program); /* NULL: whatever the header's table allows */
};

/* Whether the program has behead beside lock_next(head) and unlock_full. */
bool is_the_exception(const struct program *program);

/* Chooses one of the matrix's programs, and runs it. */
void run_matrix(const struct matrix *matrix);

#endif
