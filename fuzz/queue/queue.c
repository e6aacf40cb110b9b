/* The queue's fuzz target: decodes a program and runs it. docs/fuzzing.md gives the format. Stored
 * inputs depend on every number here. */
#include <mt_sched.h>

#include "fuzz/queue/program.h"

const char mt_sched_input_tag[] = "Q\1";

void mt_sched_scenario(void)
{
    unsigned queues = 1 + mt_sched_choose(QUEUES);
    struct program program = {0};

    for (unsigned i = 0; i < queues; i++)
        program.start_length[i] = mt_sched_choose(MAX_START_LENGTH + 1);
    if (mt_sched_choose(2))
        program.freeze_at = 1 + (int)mt_sched_choose(32);
    while (program.length < MAX_INSTRUCTIONS) {
        unsigned thread = mt_sched_choose(MAX_THREADS + 1);

        if (thread == 0)
            break;
        program.instructions[program.length++] =
            (struct instruction){thread - 1, mt_sched_choose(queues * OPERATIONS / QUEUES)};
    }
    run_program(&program);
}
