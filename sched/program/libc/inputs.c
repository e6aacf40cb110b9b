/* Notes what the program takes from its surroundings, for the command that reproduces a failure. */
#include <dirent.h>
#include <fcntl.h>

#include "sched/files/surroundings.h"
#include "sched/program/kernel/company.h"
#include "sched/program/support/calls.h"

static int open_from(int folder, const char *path, int flags, va_list rest, struct position at)
{
    bool has_mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;

    if (is_program_running() && folder == AT_FDCWD)
        mt_sched_note_path(path);
    if (!(flags & O_NONBLOCK))
        mt_sched_check_path(folder, path, at);
    return REAL(openat)(folder, path, flags, has_mode ? va_arg(rest, mode_t) : 0);
}

#define OPENER(name, folder, ...)                                      \
    REPLACES int name(__VA_ARGS__, int flags, ...)                     \
    {                                                                  \
        va_list rest;                                                  \
                                                                       \
        va_start(rest, flags);                                         \
        int descriptor = open_from(folder, path, flags, rest, CALLER); \
        va_end(rest);                                                  \
        return descriptor;                                             \
    }

OPENER(open, AT_FDCWD, const char *path)
OPENER(open64, AT_FDCWD, const char *path)
OPENER(openat, folder, int folder, const char *path)
OPENER(openat64, folder, int folder, const char *path)

REPLACES DIR *opendir(const char *path)
{
    if (is_program_running())
        mt_sched_note_path(path);
    return REAL(opendir)(path);
}
