/* What else is expected of a sanitizer's runtime. */
#include "sched/memory/shadow.h"
#include "sched/program/support/calls.h"

/* ---- Code that sees ThreadSanitizer's macros may state an order, in place of a fence ---- */

struct annotation {
    struct object object;
    struct clock released;
};

static struct clock *clock_at(const volatile void *address)
{
    static const struct object_type type = {sizeof(struct annotation)};

    return &((struct annotation *)shadow_object(address, &type))->released;
}

REPLACES void __tsan_acquire(const volatile void *address)
{
    if (mt_sched_running)
        clock_join(&mt_sched_running->clock, clock_at(address));
}

REPLACES void __tsan_release(const volatile void *address)
{
    if (mt_sched_running)
        release_into(mt_sched_running, clock_at(address));
}

REPLACES void AnnotateHappensAfter(const char *file __attribute__((unused)),
                                   int line __attribute__((unused)), const volatile void *address)
{
    __tsan_acquire(address);
}

REPLACES void AnnotateHappensBefore(const char *file __attribute__((unused)),
                                    int line __attribute__((unused)), const volatile void *address)
{
    __tsan_release(address);
}

/* ---- libFuzzer warns if it does not find these ---- */

REPLACES int __sanitizer_acquire_crash_state(void)
{
    return 1;
}

REPLACES void __sanitizer_print_stack_trace(void)
{
}

REPLACES void __sanitizer_set_death_callback(void (*callback)(void))
{
    (void)callback;
}
