/* Telling waiting from working, for one thread and for the whole execution. */
#ifndef SCHED_CORE_PROGRESS_H
#define SCHED_CORE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    REMEMBERED_LOOKS = 8,
    PROGRESS_WINDOW = 4096 /* steps between reviews */
};

/* A thread spins when it looks again, from the same place, at something that has not changed. */
struct spin {
    unsigned look_count;
    unsigned repeats;            /* of the latest look */
    unsigned collisions;         /* retries of the list, and yields with nothing new in between */
    unsigned changes_since_wait; /* a long run of them is work, even if it ends where it began */
    uint64_t state_at_yield;
    struct look {
        const uint32_t *version;
        uint32_t seen, repeats;
        uint64_t site;
    } looks[REMEMBERED_LOOKS];
};

/* An execution stagnates while it keeps coming back to one state and no thread is at work. */
struct progress {
    uint64_t state;   /* a hash of all atomic values; only ever compared with itself */
    uint32_t changes; /* a version for memory as a whole */
    uint64_t checkpoint;
    uint32_t checkpoint_step;
    bool revisited, worked;
    bool fair_only; /* the strategy has no say for now */
};

struct thread;

/* The running thread looked at something, and left it as it was. *version tells when it changes. */
void mt_sched_looked(const uint32_t *version, uint64_t site);

/* The running thread changed something, moving the state's hash by delta. */
void mt_sched_changed(uint64_t delta);

/* The running thread made a change that the hash does not cover, such as a plain write. */
void mt_sched_worked(void);

/* The running thread is about to yield, or to retry after a collision. */
void mt_sched_paused(bool collided);

/* Whether the thread has repeated itself so many times, and would only see the same again. */
bool mt_sched_is_spinning(const struct thread *thread, unsigned repeats);

/* Called every PROGRESS_WINDOW steps. Fails an execution that has stagnated for too long. */
void mt_sched_review_progress(void);

#endif
