#include "sched/symbols/paths.h"

#include <fnmatch.h>
#include <string.h>

bool mt_sched_is_library_path(const char *path)
{
    static const char *const patterns[] = {
        "/usr/include/*",  "/usr/lib*/*",        "/lib/*",        "/lib64/*",
        "*/include/c++/*", "*/lib/gcc/*",        "*/lib/clang/*", "*mt_list_detail/*",
        "*/mt_list.h",     "*/mt_list_legacy.h", "*/mt_queue.h",  "*/mt_sched.h"};

    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
        if (fnmatch(patterns[i], path, 0) == 0)
            return true;
    return false;
}

bool mt_sched_is_scheduler_path(const char *path)
{
    static const char *const layers[] = {"base/",   "core/",     "symbols/",  "memory/",
                                         "sync/",   "strategy/", "report/",   "files/",
                                         "search/", "list/",     "scenario/", "program/"};

    for (const char *at = path; (at = strstr(at, "sched/")); at++)
        for (size_t i = 0; i < sizeof layers / sizeof *layers; i++)
            if (strncmp(at + strlen("sched/"), layers[i], strlen(layers[i])) == 0)
                return true;
    return false;
}
