/* Telling when a thread has gone round a lap for nothing: it changed no memory, and its registers
 * and stack are as they were. Any execution that goes on from there is also one without that lap.
 * But the lap's own accesses may race, and then one lap is kept for the race detector to see. */
#ifndef SCHED_STRATEGY_IDLING_H
#define SCHED_STRATEGY_IDLING_H

#include "sched/core/strategy.h"

enum {
    LONGEST_IDLE_LAP = 8 /* reads */
};

/* What one thread has done since it last did anything that another could notice. */
struct idling {
    unsigned steps, state_count;
    bool has_kept_a_lap;
    struct {
        uint64_t own;
        uint32_t new_accesses;
    } states[LONGEST_IDLE_LAP]; /* before each of its latest reads */

    /* Before the step under way. */
    uint8_t kind;
    uint32_t changes, stale_reads;
};

static inline void forget_idling(struct idling *idling)
{
    idling->steps = idling->state_count = 0;
    idling->has_kept_a_lap = false;
}

/* The thread is about to take its pending step. */
void mt_sched_idling_before_step(struct idling *idling, const struct view *view,
                                 const struct thread *thread);

/* It has taken that step, and has the next one pending. Returns whether that ends a lap which
 * need not be kept. */
bool mt_sched_idling_after_step(struct idling *idling, const struct view *view,
                                const struct thread *thread, bool atomics_may_race);

/* Whether it has repeated a lap that nobody could notice, even if it keeps state of its own. */
bool mt_sched_idling_only_polls(const struct idling *idling, const struct thread *thread);

#endif
