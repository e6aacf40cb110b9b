/* The pairs of one cell of the header's table, whatever the table says of it. CELL in the
 * environment holds its row and column, from 0, or "exception". */
#include <mt_sched.h>
#include <stdlib.h>
#include <string.h>

#include "tests/exhaustive/list/matrix.h"

static bool in_cell(const struct program *program)
{
    const char *cell = getenv("CELL");
    int one = '0' + (int)family_of(&program->instructions[0]);
    int other = '0' + (int)family_of(&program->instructions[1]);

    if (cell && strcmp(cell, "exception") == 0)
        return is_the_exception(program);
    if (!cell || strlen(cell) != 2)
        abort();
    return !is_the_exception(program) &&
           ((cell[0] == one && cell[1] == other) || (cell[0] == other && cell[1] == one));
}

void mt_sched_scenario(void)
{
    static const struct matrix matrix = {
        .threads = 2, .longest = 3, .operations = EVERY_OPERATION, .admits = in_cell};

    run_matrix(&matrix);
}
