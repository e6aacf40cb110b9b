/* An oracle that shares nothing with the scheduler: it tries every reads-from relation and every
 * modification order against the axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, 2017). */
#ifndef TESTS_SCHED_AXIOMS_H
#define TESTS_SCHED_AXIOMS_H

#include "tests/sched/litmus.h"

/* Release sequences are C11's: another thread's store ends one. If that store comes of the very
 * load that reads the sequence, the load depends on its own future, as in load buffering. */
enum foresight {
    WITH_FORESIGHT,
    WITHOUT_FORESIGHT /* for that load, that store ends nothing */
};

/* For programs of verbs up to AWAIT. */
void allowed_outcomes(const struct litmus *program, enum foresight foresight,
                      struct outcomes *outcomes);

#endif
