/* The sequential model of the list: each node's successor. That is a permutation, in which a list
 * is a cycle and a detached element a fixed point. */
#ifndef FUZZ_LIST_MODEL_H_
#define FUZZ_LIST_MODEL_H_

#include <mt_sched.h>

#include "fuzz/list/program.h"

struct model {
    uint8_t next[MAX_NODES];
    uint8_t cursor[MAX_THREADS]; /* the node that a thread's scan has passed last, or NO_NODE */
};

enum effect {
    LOOKED,       /* saw only what prev and next say */
    PEEKED,       /* the same, by a load that may be stale */
    SAW_ALONE,    /* without waiting, found at detached or empty */
    SAW_LINKED,   /* without waiting, found it linked, or else held */
    SAW_HELD,     /* gave up on a link */
    ADDED_AFTER,  /* put the chain after at */
    ADDED_BEFORE, /* or before it */
    REFUSED,      /* found at in a list */
    REMOVED,      /* took at out of one */
    POPPED,       /* took next, at's successor */
    BEHEADED,     /* took the chain, which was all of at's list */
    VISITED,      /* a scan of at went on to the chain's one node, or ended if that is at */
    SCANNED_OUT,  /* the same, and removed the node */
    LEFT_SCAN,
    READ_FROM_START, /* the chain is the nodes that follow at */
    ENDED            /* the chain is every node's successor */
};

/* What one operation says that it did. */
struct event {
    enum effect effect;
    uint8_t thread;
    uint8_t at;
    uint8_t prev, next; /* at's neighbours beforehand, or NO_NODE if it did not learn them */
    uint8_t length;
    uint8_t chain[MAX_NODES];
};

void model_init(struct model *model, const struct program *program);
mt_sched_model model_step;

#endif
