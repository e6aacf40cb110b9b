#include "sched/core/current.h"

struct execution mt_sched_execution;
struct thread *mt_sched_running;

const char *mt_sched_in_words(const struct phrase *phrase)
{
    struct thread *running = mt_sched_running;

    mt_sched_running = NULL; /* what the report calls and allocates is not the program's */
    const char *words = mt_sched_execution.plan.observers->in_words(phrase);
    mt_sched_running = running;
    return words;
}
