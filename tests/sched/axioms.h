/* An oracle that shares nothing with the scheduler: it tries every reads-from relation and every
 * modification order against the axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, 2017). */
#ifndef TESTS_SCHED_AXIOMS_H
#define TESTS_SCHED_AXIOMS_H

#include "tests/sched/litmus.h"

/* Whether a thread's later stores continue its release sequence. C11 lies between the two. */
enum sequences {
    OWN_STORES_CONTINUE,  /* always, as in RC11 */
    ONLY_UPDATES_CONTINUE /* never, as in C++20 */
};

/* For programs of LOAD, STORE, EXCHANGE and FENCE. */
void allowed_outcomes(const struct litmus *program, enum sequences sequences,
                      struct outcomes *outcomes);

#endif
