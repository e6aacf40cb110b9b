/* SPDX-License-Identifier: MIT
 *
 * mt_queue: an intrusive FIFO for any number of producers and consumers. It takes no lock,
 * allocates nothing and makes no system call, so locks and allocators can be built on it.
 *
 * Guarantees
 *   - Push and pop may run beside each other and themselves. The init calls run beside nothing.
 *   - Lock-free: wherever a thread stops, the others finish their calls. It is not wait-free.
 *   - Linearizable: pop returns NULL only if the queue was empty at some instant of the call.
 *   - What a thread wrote before a push is visible to the thread that pops the node. With a
 *     seq_cst flag, "push, then test the flag" and "set the flag, then pop" cannot both miss.
 *   - A popped node is out. It may go into this or another queue at once.
 *
 * The memory rule
 *   A call that is under way on a queue when pop returns a node from it may still read that node's
 *   struct mt_queue_node, and try a compare-exchange on it that fails. Until all such calls have
 *   returned, that struct must stay a node: do not free, unmap, overwrite or initialise it again.
 *   The rest of the enclosing object is yours at once. The queue itself must outlive every call on
 *   it, including a push whose node has been popped already.
 *
 * How it works
 *   The dummy's link is the head. The tail is the last node, or one step behind it.
 *
 *       empty     dummy -> NULL                tail: dummy
 *       filled    dummy -> A -> B -> NULL      tail: B, or A until B's push has moved it
 *       closed    dummy -> B -> dummy          tail: B, which is popped and on its way out
 *
 *   A push takes effect when it links its node behind the last one, and a pop when it moves the
 *   head. The only node cannot leave that way, as a push may be about to link behind it. There the
 *   pop competes with pushes for the node's own link, and takes effect by putting the dummy in it.
 *
 *   1. What remains after a call has taken effect (moving the tail, reopening a closed queue) can
 *      be read from the links, and whoever needs it done does it. So nobody waits, and a call
 *      retries only because a link has changed, and each call brings about at most three changes.
 *   2. A pop returns only when neither head nor tail points to its node. So a link that was read
 *      while the head or tail stayed on its node was read while that node was in this queue.
 *   3. Each link has a count that every compare-exchange raises and nothing resets. So a stale one
 *      fails, even if the node has been through other queues and is back in the same place. Counts
 *      are as wide as pointers: with 32 bits, no call may stall for 2^32 changes of one link.
 */
#ifndef MT_QUEUE_H_
#define MT_QUEUE_H_

#include "mt_list_detail/queue_seam.h"

/* Embed one in each object to be queued. It needs its natural alignment: never pack it. */
struct mt_queue_node {
    union mt_queue_link_ next_;
};

/* Points into itself, so it cannot be copied or moved. */
struct mt_queue {
    struct mt_queue_node dummy_;
    char apart_[64 - sizeof(struct mt_queue_node)]; /* head and tail never share a cache line */
    union mt_queue_link_ tail_;
};

/* Call once in a node's life, before its first push, and not between a pop and the next push. */
static inline void mt_queue_node_init(struct mt_queue_node *node)
{
    node->next_ = mt_queue_link_to_(MT_QUEUE_NULL_, 0);
}

/* Makes an empty queue. There is nothing to destroy. */
static inline void mt_queue_init(struct mt_queue *queue)
{
    mt_queue_node_init(&queue->dummy_);
    queue->tail_ = mt_queue_link_to_(&queue->dummy_, 0);
}

/* Whether the head or tail `link` has kept the value `seen` ever since that was read. */
static inline int mt_queue_still_(const union mt_queue_link_ *link, union mt_queue_link_ seen)
{
    /* Relaxed: the loads that this vouches for acquire, which keeps it behind them. */
    union mt_queue_link_ now = MT_QUEUE_LOAD_(link, __ATOMIC_RELAXED);

    return now.is.node == seen.is.node && now.is.count == seen.is.count;
}

/* Fails only if another thread has made the same move. */
static inline void mt_queue_move_tail_(struct mt_queue *queue, union mt_queue_link_ tail,
                                       struct mt_queue_node *to)
{
    /* Release: whoever finds the tail on `to` must not read an earlier link of `to`. */
    (void)MT_QUEUE_SWING_(&queue->tail_, tail, to, __ATOMIC_RELEASE);
}

/* Turns a closed queue into an empty one. The head goes first: a tail on the dummy while the head
 * is on a node means that the node has just been pushed. */
static inline void mt_queue_reopen_(struct mt_queue *queue, union mt_queue_link_ head,
                                    union mt_queue_link_ tail)
{
    /* Release: a push that reads this NULL must not pair it with a tail from before the filling. */
    if (head.is.node)
        (void)MT_QUEUE_SWING_(&queue->dummy_.next_, head, MT_QUEUE_NULL_, __ATOMIC_RELEASE);
    mt_queue_move_tail_(queue, tail, &queue->dummy_);
}

/* Finishes the call that has put `next` behind the tail: a push, or the pop of the only node. */
static inline void mt_queue_help_(struct mt_queue *queue, union mt_queue_link_ tail,
                                  struct mt_queue_node *next)
{
    if (next == &queue->dummy_) {
        /* Acquire: if this head was pushed after the reopening, the check sees the tail moved. */
        union mt_queue_link_ head = MT_QUEUE_LOAD_(&queue->dummy_.next_, __ATOMIC_ACQUIRE);

        if (mt_queue_still_(&queue->tail_, tail))
            mt_queue_reopen_(queue, head, tail);
    } else {
        mt_queue_move_tail_(queue, tail, next);
    }
}

/* Adds `node`, which must be initialised and in no queue, at the end. */
static inline void mt_queue_push(struct mt_queue *queue, struct mt_queue_node *node)
{
    /* Release: a late reader that sees this NULL also sees that the node had left its queue. */
    MT_QUEUE_CLEAR_(&node->next_, __ATOMIC_RELEASE);

    for (unsigned retries = 0;; mt_queue_back_off_(&retries)) {
        /* Acquire: see the last node's link as its push left it, or later. */
        union mt_queue_link_ tail = MT_QUEUE_LOAD_(&queue->tail_, __ATOMIC_ACQUIRE);
        /* Seq_cst: a pop that must see this push must see the one that it helps, too. And if the
         * node has been pushed again since, the check sees the tail moved. */
        union mt_queue_link_ end = MT_QUEUE_LOAD_(&tail.is.node->next_, __ATOMIC_SEQ_CST);

        if (!mt_queue_still_(&queue->tail_, tail))
            continue;
        if (end.is.node) {
            mt_queue_help_(queue, tail, end.is.node);
            continue;
        }
        /* Seq_cst: publishes the node, and no pop that starts later may find the queue empty. */
        if (MT_QUEUE_SWING_(&tail.is.node->next_, end, node, __ATOMIC_SEQ_CST)) {
            mt_queue_move_tail_(queue, tail, node);
            return;
        }
    }
}

/* Removes and returns the oldest node, or returns NULL if the queue is empty. */
static inline struct mt_queue_node *mt_queue_pop(struct mt_queue *queue)
{
    for (unsigned retries = 0;; mt_queue_back_off_(&retries)) {
        /* Seq_cst: receives the node, and "empty" must not come from an outdated head. */
        union mt_queue_link_ head = MT_QUEUE_LOAD_(&queue->dummy_.next_, __ATOMIC_SEQ_CST);
        struct mt_queue_node *first = head.is.node;
        union mt_queue_link_ tail, second;

        if (!first)
            return MT_QUEUE_NULL_;
        /* Acquire: if the tail is back on the dummy, the check sees the head cleared. */
        tail = MT_QUEUE_LOAD_(&queue->tail_, __ATOMIC_ACQUIRE);
        /* Acquire: receives the second node for the next pop, and keeps the check behind it. */
        second = MT_QUEUE_LOAD_(&first->next_, __ATOMIC_ACQUIRE);
        if (!mt_queue_still_(&queue->dummy_.next_, head))
            continue;

        if (second.is.node == &queue->dummy_)
            return MT_QUEUE_NULL_; /* closed: `first` is another pop's, and nothing follows it */
        if (tail.is.node == &queue->dummy_) {
            mt_queue_move_tail_(queue, tail, first);
        } else if (second.is.node) {
            if (tail.is.node == first)
                mt_queue_move_tail_(queue, tail, second.is.node);
            /* Release: hands the second node, and the tail's move, to the next pop. */
            if (MT_QUEUE_SWING_(&queue->dummy_.next_, head, second.is.node, __ATOMIC_RELEASE))
                return first;
        } else {
            /* Release: a push that helps to reopen must not read a head from before `first`. */
            if (MT_QUEUE_SWING_(&first->next_, second, &queue->dummy_, __ATOMIC_RELEASE)) {
                mt_queue_reopen_(queue, head, tail);
                return first;
            }
        }
    }
}

#endif
