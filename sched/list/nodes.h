/* The adapter's view of the lists: every node that a call has met, and who holds its pointers. */
#ifndef SCHED_LIST_NODES_H
#define SCHED_LIST_NODES_H

#include <mt_list_detail/hook.h>

#include "sched/memory/atomics.h"

struct node;

/* One of a node's two pointers. */
struct slot {
    struct object object;
    struct node *node;
    enum side side;
    const struct mt_list *target; /* while it is locked, the one before; MT_LIST_BUSY if unknown */
    struct caller *holder;        /* or NULL */
    uint32_t holding_call;        /* the holder's call that took it */
    struct position taken_at;
    const char *stranded_by; /* the call that took its target away and left it pointing there */
};

struct node {
    const struct mt_list *address;
    struct slot *slots[2];
    struct node *newer;
    bool freed;
    struct caller *adder; /* whose plain add of it is under way */
    int index;            /* in the picture being drawn */
};

enum {
    MAX_WATCHES = 6,     /* an attempt takes no more pointers than that */
    MAX_WORD_WATCHES = 8 /* nor reads more words */
};

_Static_assert(MAX_WATCHES + MAX_WORD_WATCHES <= MOST_AWAITED, "a retry names all that it awaits");

/* A thread, as a user of lists. */
struct caller {
    struct thread *thread;
    const struct mt_list_call_ *call; /* that it is in, or NULL */
    uint32_t call_count;
    const struct slot *last_taken; /* by its previous access, if that took a pointer */

    /* Its latest failed attempt: the pointer that was busy, if one was, and then those that it gave
     * back; and the words that it read. */
    bool found_busy;
    unsigned watch_count, word_count;
    unsigned take_count;   /* of the pointers that it has just taken, and not given back */
    uint32_t undone_since; /* as in struct retry */
    struct watch {
        struct mt_list *const *address;
        const struct slot *slot; /* or NULL */
        const struct mt_list *value;
    } watches[MAX_WATCHES];
    struct word_watch {
        const uintptr_t *address;
        uintptr_t value;
    } words[MAX_WORD_WATCHES];
    struct take {
        struct mt_list *const *address;
        const struct mt_list *value;
        uint32_t step;
    } takes[MAX_WATCHES];
    struct retry retry;
};

extern const struct object_type mt_sched_slot_type;

void mt_sched_nodes_reset(void);
struct node *mt_sched_oldest_node(void);

/* NULL unless it is known to be a node's. */
static inline struct slot *slot_at(const volatile void *address)
{
    struct slot *slot = shadow_find(address, &mt_sched_slot_type);

    return slot && slot->node ? slot : NULL;
}

static inline struct node *node_at(const struct mt_list *address)
{
    const struct slot *slot = slot_at(address);

    return slot && slot->side == NEXT ? slot->node : NULL;
}

void mt_sched_add_node(const struct mt_list *address);

/* Makes the node known, if it is not. NULL and MT_LIST_BUSY are no nodes. */
static inline void meet_node(const struct mt_list *address)
{
    const struct node *node = node_at(address);

    if (node ? node->slots[PREV]->node != node || node->freed : address && address != MT_LIST_BUSY)
        mt_sched_add_node(address);
}

/* What memory holds now. It may be dead or uninitialised, but must not be freed. */
static inline const struct mt_list *read_pointer(const volatile void *address)
{
    return (const struct mt_list *)(uintptr_t)mt_sched_peek(address, sizeof(void *));
}

/* Whether the pointer is busy, and was made so through the hook. */
bool mt_sched_is_held(const struct slot *slot);

/* Where the pointer leads, or led before it was locked. NULL if that is no known node. */
struct node *mt_sched_neighbour(const struct node *node, enum side side);

/* Whether next pointers lead from the node back to it, with prev pointers that agree. */
bool mt_sched_is_in_ring(const struct node *node);

/* Whether it is in a ring with others, and not cut out by a thread that holds both its links. */
bool mt_sched_is_linked(const struct node *node);

#endif
