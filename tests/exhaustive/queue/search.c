/* One part of the queue's matrix. BUILD defines MATRIX as its fields. */
#include <mt_sched.h>

#include "tests/exhaustive/queue/matrix.h"

void mt_sched_scenario(void)
{
    static const struct matrix matrix = {MATRIX};

    run_matrix(&matrix);
}
