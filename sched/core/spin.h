/* What is known of the loop that a thread may be in, as data. laps.c keeps it.
 *
 * A thread goes round a lap when it looks again, from the same place, at something that has not
 * changed; or when an update of its fails again after it has undone all that it did in between.
 * That is true of a spin, but also of a loop that counts its polls and then gives up. */
#ifndef SCHED_CORE_SPIN_H
#define SCHED_CORE_SPIN_H

#include <stdbool.h>
#include <stdint.h>

enum {
    REMEMBERED_LOOKS = 8,
    REMEMBERED_STEPS = 16,
    REMEMBERED_WRITES = 4
};

/* What shows that a loop cannot end until another thread does something. The first proof comes
 * with the second repeat. It rests on what the stack happens to hold, so it is for strategies:
 * which steps are merged, and who gives way, must not depend on it. */
enum lap_proof {
    LAP_UNPROVEN,    /* it keeps state, so it may be counting, or only backing off */
    LAP_PURE,        /* registers and stack are as in an earlier lap, and it changed nothing else */
    LAP_ROLLED_BACK, /* the same, but on the way it makes changes that others can see */
    LAP_IN_CALL      /* the loop is the scheduler's own, as in a long sleep */
};

/* Hashes of a thread's own state: one lap ago, and at the last lap whose number is a power of 2. */
struct earlier_states {
    uint64_t last, landmark;
};

struct look {
    const uint32_t *version;
    uint32_t seen, repeats;
    uint64_t site;
    struct earlier_states states;
};

/* Unless laps is 0. It always is under the rules of version 1. */
struct loop {
    uint32_t laps;
    enum lap_proof proof;
    uint64_t name; /* the same in every execution, for one place at one depth of calls */
    bool goes_on;  /* the pending step is one of the loop's, and not the way out */
    bool writes;   /* to memory that is not the thread's own */
    uint32_t unbroken_steps, steps_to_merge;
    unsigned step_count; /* of spin.steps */
};

/* The latest update that failed, while few changes have followed it. */
struct attempt {
    struct look look; /* its version is NULL if there is none */
    uint64_t net_change;
    unsigned changes_since, changes_a_lap;
};

struct spin {
    unsigned look_count;
    unsigned repeats;            /* of the latest look */
    unsigned collisions;         /* retries that another thread's work made necessary */
    unsigned changes_since_wait; /* a long run of them is work, even if it ends where it began */
    uint64_t state_at_yield;
    struct loop loop;
    struct attempt attempt;
    uint32_t merged_in; /* the latest step that others were merged with */

    /* The thread's own state, for own_state.h. */
    const void *entry_frame; /* of its call into the scheduler, until a look has used it */
    uint32_t entry_step;
    uint32_t hidden_changes; /* to state that is neither on its stack nor in net_change */
    uint64_t net_change;     /* its share of the hash of memory */

    /* For progress.c. */
    uint64_t sampled_state;
    unsigned sampled_round;
    bool changed_since_look;
    struct {
        const volatile void *address; /* or NULL */
        unsigned size;
        uint64_t old;
    } write; /* that it has announced, and made since */
    unsigned write_count;
    const volatile void *written[REMEMBERED_WRITES];

    /* A new thread need not clear these. */
    struct look looks[REMEMBERED_LOOKS];
    uint64_t steps[REMEMBERED_STEPS];
};

static inline unsigned looks_kept(const struct spin *spin)
{
    return spin->look_count < REMEMBERED_LOOKS ? spin->look_count : REMEMBERED_LOOKS;
}

static inline bool look_is_current(const struct look *look)
{
    return *look->version == look->seen;
}

/* Whether it has repeated a look so many times, and would only see the same again. */
static inline bool spin_looks_in_vain(const struct spin *spin, unsigned repeats)
{
    if (!spin->repeats || spin->repeats < repeats)
        return false;
    for (unsigned i = 0; i < looks_kept(spin); i++)
        if (!look_is_current(&spin->looks[i]))
            return false;
    return true;
}

/* The same of an attempt, which it has just rolled back: half of a lap's changes undo the rest. */
static inline bool spin_retries_in_vain(const struct spin *spin, unsigned repeats)
{
    const struct attempt *attempt = &spin->attempt;

    return attempt->look.repeats && attempt->look.repeats >= repeats &&
           attempt->changes_since == attempt->changes_a_lap / 2 && look_is_current(&attempt->look);
}

#endif
