#include "sched/search/debugger.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "sched/base/fiber.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/search/signals.h"
#include "sched/strategy/strategies.h"

static const char *read_start(const char *path)
{
    static char text[2048];
    int file = REAL(open)(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file < 0 ? 0 : REAL(read)(file, text, sizeof text - 1);

    if (file >= 0)
        REAL(close)(file);
    text[size > 0 ? size : 0] = '\0';
    return text;
}

/* Any other tracer, such as strace, would let the trap end the process. */
bool mt_sched_is_being_debugged(void)
{
    const char *tracer = strstr(read_start("/proc/self/status"), "TracerPid:");
    char path[64];

    if (!tracer)
        return false;
    snprintf(path, sizeof path, "/proc/%ld/comm", strtol(tracer + strlen("TracerPid:"), NULL, 10));

    const char *name = read_start(path);
    return strstr(name, "gdb") || strstr(name, "lldb");
}

enum exit_status mt_sched_debug(const struct driver *driver, struct strategy *strategy)
{
    struct search search = driver->search;
    uint64_t break_step = driver->options->break_step;

    search.plan.strategy = strategy;
    search.plan.settings.break_step = (uint32_t)break_step;
    search.plan.stops_at_failure = mt_sched_is_being_debugged();
    search.max_runs = 1;
    search.checks_leaks = false;
    search.in_this_process = true;
    if (break_step)
        fprintf(stderr,
                "mt_sched: raising SIGTRAP before step %" PRIu64 ", for a debugger to catch.\n",
                break_step);
    if (search.plan.stops_at_failure) {
        fputs("mt_sched: running the execution under the debugger, up to any failure. Its threads\n"
              "  are the debugger's, by the names T0, T1 and so on.\n",
              stderr);
        mt_sched_fibers_take_threads();
    }
    mt_sched_signals_resume();
    mt_sched_search(&search);
    return STATUS_PASSED;
}

void mt_sched_debug_again(struct driver *driver)
{
    const struct result *result = driver->search.plan.result;
    struct schedule *schedule = mt_sched_map(sizeof *schedule);

    schedule_copy(schedule, &result->schedule);
    schedule->turn_count = result->settled_turns;
    driver->search.plan.data_from = schedule;
    mt_sched_debug(driver, mt_sched_replay_strategy(schedule, NULL));
}
