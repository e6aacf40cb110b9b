/* The fuzz target for the calls that take turns: the list's programs, with shared scans among them
 * and with calls that starve early. docs/fuzzing.md gives the format, and stored inputs depend on
 * it.
 */
#include <mt_sched.h>

#include "fuzz/list/program.h"

const char mt_sched_input_tag[] = "S\1";

void mt_sched_scenario(void)
{
    static const unsigned patiences[] = {0, 0, 1, MT_LIST_HOOK_NEVER_};
    static const unsigned places[] = {MT_LIST_PLACES_, MT_LIST_PLACES_, 1, 2};
    struct mt_list_hook_limits_ limits;
    enum sharing sharing = mt_sched_choose(3);
    struct program program;

    limits.patience = patiences[mt_sched_choose(4)];
    limits.lease = 2 + mt_sched_choose(4);
    limits.places = places[mt_sched_choose(4)];
    if (!decode_program(&program))
        return;
    program.sharing = sharing;
    for (struct instruction *is = program.instructions; is < program.instructions + program.length;
         is++) {
        if (is->operation == POP_LOCKED)
            is->operation = POP_AND_INIT;
        if (sharing != UNSHARED && is->fate % 3 == 1)
            *is = (struct instruction){is->thread, SCAN_SHARED, LIST_1, NO_NODE, FREE, is->option};
    }
    mt_list_hook_set_limits_(limits);
    run_program(&program);
}
