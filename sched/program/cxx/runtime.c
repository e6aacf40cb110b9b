#include "sched/program/cxx/runtime.h"

#include <dlfcn.h>
#include <malloc.h>

#include "sched/program/abi/exemptions.h"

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

/* C++ lets threads share the standard streams, yet libc++'s headers reset their width plainly. */
__attribute__((constructor(101))) static void exempt_standard_streams(void)
{
    extern char _ZNSt3__14coutE __attribute__((weak)), _ZNSt3__14cerrE __attribute__((weak)),
        _ZNSt3__14clogE __attribute__((weak));
    const char *const streams[] = {&_ZNSt3__14coutE, &_ZNSt3__14cerrE, &_ZNSt3__14clogE};
    const size_t size_of_ostream = 160;

    for (size_t i = 0; i < sizeof streams / sizeof *streams; i++)
        if (streams[i])
            mt_sched_exempt_memory(streams[i], size_of_ostream);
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
