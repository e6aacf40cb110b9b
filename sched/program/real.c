/* Finds the library function that one of ours has replaced. */
#include <dlfcn.h>
#include <errno.h>

#include "sched/program/program.h"

/* Before glibc 2.36, RTLD_NEXT gives a symbol's oldest version, such as a pthread_cond_init that
 * rejects CLOCK_MONOTONIC. A library's own handle has always given the current one. */
static void *current_version(void *any_version, const char *name)
{
    Dl_info place;
    void *library = NULL;

    if (dladdr(any_version, &place))
        library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        return any_version;

    void *current = dlsym(library, name);
    dlclose(library);
    return current ?: any_version;
}

void *mt_sched_find_real(const char *name, void **cache)
{
    struct thread *caller = now.current;
    int callers_errno = errno;

    now.current = NULL; /* what the loader allocates is not the program's */
    void *next = dlsym(RTLD_NEXT, name);
    if (!next)
        mt_sched_give_up("the C library has no %s", name);
    *cache = current_version(next, name);
    now.current = caller;
    errno = callers_errno;
    return *cache;
}
