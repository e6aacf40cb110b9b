#include "tests/exhaustive/queue/matrix.h"

#include <mt_sched.h>

void run_matrix(const struct matrix *matrix)
{
    struct program program = {.freeze_at = matrix->freeze_at};
    unsigned operations = matrix->queues * OPERATIONS / QUEUES;

    for (unsigned i = 0; i < matrix->queues; i++)
        program.start_length[i] = mt_sched_choose(matrix->longest[i] + 1);
    for (unsigned thread = 0; thread < MAX_THREADS && matrix->calls[thread]; thread++) {
        /* A lone call on the second queue is the mirror image of one on the first. */
        unsigned choices = thread == 0 && matrix->calls[0] == 1 ? POP_2 : operations;

        for (unsigned calls = 1 + mt_sched_choose(matrix->calls[thread]); calls > 0; calls--)
            program.instructions[program.length++] =
                (struct instruction){thread, mt_sched_choose(choices)};
    }
    run_program(&program);
}
