/* A picture of the lists, laid out as rows of boxes. */
#ifndef SCHED_REPORT_CHAINS_H
#define SCHED_REPORT_CHAINS_H

#include "sched/core/trace.h"

/* What lies between a box and the one after it. */
struct joint {
    bool next_held, prev_held;
    bool one_way; /* the box after does not point back */
};

/* Each box is the next of the one before. The last stands for a box elsewhere, or for NULL. */
struct chain {
    unsigned count;
    const char *labels[MAX_PICTURE_NODES + 1];
    struct joint joints[MAX_PICTURE_NODES];
};

struct drawing {
    unsigned chain_count, remark_count;
    struct chain chains[MAX_PICTURE_NODES];
    const char *remarks[4 * MAX_PICTURE_NODES + 1]; /* who holds what, and stray prev pointers */
};

/* Its strings are in the arena. */
void mt_sched_lay_out(struct drawing *drawing, const struct picture *picture);

#endif
