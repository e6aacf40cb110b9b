#include "sched/program/cxx/runtime.h"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/random.h>

#include "sched/program/support/calls.h"

void *mt_sched_find_in_runtime(const char *name)
{
    static const char *const runtimes[] = {"libstdc++.so.6", "libc++.so.1"};

    for (size_t i = 0; i < sizeof runtimes / sizeof *runtimes; i++) {
        void *runtime = dlopen(runtimes[i], RTLD_LAZY | RTLD_NOLOAD);
        void *function = runtime ? dlsym(runtime, name) : NULL;

        if (function)
            return function;
    }
    mt_sched_give_up("The program needs %s from a shared C++ library, and has none", name);
}

/* Our threads are not the C library's, so it would tell libstdc++ to count references plainly. */
__attribute__((constructor(101))) static void admit_to_threads(void)
{
    extern char __libc_single_threaded __attribute__((weak));

    if (&__libc_single_threaded)
        __libc_single_threaded = false;
}

/* libstdc++'s random_device would ask the processor, and so differ in every execution. */
REPLACES unsigned _ZNSt13random_device9_M_getvalEv(void *device)
{
    unsigned bits;

    (void)!getrandom(&bits, sizeof bits, 0);
    return bits;
}

/* ---- operator new, so that a block is placed at the program's line. The runtime's is left to call
 * the new-handler and throw. Its other forms, and delete, come down to these and to free. ---- */

REPLACES void *_Znwm(size_t size)
{
    return FORWARD(malloc(size)) ?: RUNTIME(_Znwm)(size);
}

REPLACES void *_ZnwmSt11align_val_t(size_t size, size_t alignment)
{
    return FORWARD(memalign(alignment, size)) ?: RUNTIME(_ZnwmSt11align_val_t)(size, alignment);
}
