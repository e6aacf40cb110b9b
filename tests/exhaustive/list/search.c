/* One part of the list's matrix. BUILD defines MATRIX as its fields. */
#include <mt_sched.h>

#include "tests/exhaustive/list/matrix.h"

void mt_sched_scenario(void)
{
    static const struct matrix matrix = {MATRIX};

    run_matrix(&matrix);
}
