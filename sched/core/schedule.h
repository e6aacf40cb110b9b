/* A schedule is every answer that an execution was given: enough to run it again. */
#ifndef SCHED_CORE_SCHEDULE_H
#define SCHED_CORE_SCHEDULE_H

#include <stdint.h>
#include <string.h>

enum {
    MAX_TURNS = 200000, /* after as many switches the fair default takes over */
    MAX_DATA = 65536
};

/* Consecutive steps of one thread. An answer other than 0 ends a turn, at the step that asked. */
struct turn {
    uint16_t thread;
    uint8_t question; /* enum question_kind */
    uint8_t answer;
    uint32_t steps;
};

/* Past its last turn the fair default runs, and past its last datum the answers are 0. */
struct schedule {
    uint32_t turn_count, data_count;
    struct turn turns[MAX_TURNS];
    uint32_t data[MAX_DATA];
};

/* What an execution must be like, for its replay to count. */
struct expectation {
    uint32_t steps;
    uint64_t digest;
};

/* Copies only what is in use: the rest of a schedule is pages that were never touched. */
static inline void schedule_copy(struct schedule *to, const struct schedule *from)
{
    to->turn_count = from->turn_count;
    to->data_count = from->data_count;
    memcpy(to->turns, from->turns, from->turn_count * sizeof *to->turns);
    memcpy(to->data, from->data, from->data_count * sizeof *to->data);
}

#endif
