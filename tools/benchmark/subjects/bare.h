/* How many exchanges the list makes on one thread. exchanges_test.c holds it to these. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_BARE_H
#define TOOLS_BENCHMARK_SUBJECTS_BARE_H

enum {
    EXCHANGES_TO_ADD = 2,
    EXCHANGES_TO_REMOVE = 4,
    EXCHANGES_TO_VISIT = 2,
    EXCHANGES_TO_POLL = 1, /* the barrier */
};

#endif
