#include "sched/program/support/real.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stddef.h>

#include "sched/base/libc.h"

extern struct real_function __start_mt_sched_real[], __stop_mt_sched_real[];

/* What is not found stays as it was linked: an older C library has some in a static part. */
static void bind_to(void *library)
{
    for (struct real_function *each = __start_mt_sched_real; each < __stop_mt_sched_real; each++)
        each->address = dlsym(library, each->name) ?: each->address;
}

void mt_sched_bind_real_functions(void)
{
    bind_to(RTLD_NEXT);
}

/* Before glibc 2.36, RTLD_NEXT gives a symbol's oldest version, such as a pthread_cond_init that
 * rejects CLOCK_MONOTONIC. A library's own handle has always given the current one. */
void mt_sched_bind_current_versions(void)
{
    static void *library;

    if (library)
        return;
    library =
        dlopen(LIBPTHREAD_SO, RTLD_LAZY | RTLD_NOLOAD) ?: dlopen(LIBC_SO, RTLD_LAZY | RTLD_NOLOAD);
    if (library)
        bind_to(library);
    dlerror(); /* the program must not find ours */
}
