/* What must come before even the constructors of the program's libraries. */
#include <sys/auxv.h>
#include <sys/personality.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/space.h"
#include "sched/program/kernel/mappings.h"
#include "sched/program/libc/exit.h"
#include "sched/program/libc/heap.h"
#include "sched/program/support/calls.h"
#include "sched/program/support/real.h"

/* The path that it was started by keeps its name in ps, but is a script's if it interprets one. */
static const char *own_path(void)
{
    const char *given = (const char *)REAL(getauxval)(AT_EXECFN), *sure = "/proc/self/exe";
    struct stat first, second;
    bool same = REAL(stat)(given, &first) == 0 && REAL(stat)(sure, &second) == 0 &&
                first.st_dev == second.st_dev && first.st_ino == second.st_ino;

    return same ? given : sure;
}

/* Starts the program again with no address randomisation, so that its globals and code are in the
 * same place in a later replay. If the system forbids that, as Docker does by default, or it has
 * no effect, as for a set-user-ID program, only they move. */
static void fix_addresses(char **arguments, char **environment)
{
    int persona = REAL(personality)(0xffffffff);
    bool is_plain_start = REAL(getauxval)(AT_BASE) && !REAL(getauxval)(AT_SECURE);

    if (persona < 0)
        return;
    if (!(persona & ADDR_NO_RANDOMIZE) && is_plain_start) {
        REAL(personality)((unsigned)persona | ADDR_NO_RANDOMIZE);
        if (REAL(personality)(0xffffffff) != persona)
            REAL(execve)(own_path(), arguments, environment);
    }
    REAL(personality)((unsigned)persona & ~(unsigned)ADDR_NO_RANDOMIZE); /* for its children */
}

static void start(int count, char **arguments, char **environment)
{
    mt_sched_bind_real_functions();
    fix_addresses(arguments, environment);
    mt_sched_lay_out_space();
    mt_sched_mappings_start();
    mt_sched_heap_start();
    mt_sched_exit_start();
}

__attribute__((section(".preinit_array"), used)) static void (*const run_first)(int, char **,
                                                                                char **) = start;
