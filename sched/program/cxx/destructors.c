#include "sched/program/cxx/destructors.h"

#include "sched/program/support/calls.h"

static struct destructor {
    struct destructor *earlier;
    void (*run)(void *);
    void *object;
} *latest[MAX_THREADS];

/* T0's are the C library's to run, at exit. */
REPLACES int __cxa_thread_atexit_impl(void (*run)(void *), void *object, void *module)
{
    if (!mt_sched_running || !mt_sched_running->serial)
        return REAL(__cxa_thread_atexit_impl)(run, object, module);

    struct destructor *destructor = arena_allocate(sizeof *destructor);
    *destructor = (struct destructor){latest[mt_sched_running->id], run, object};
    latest[mt_sched_running->id] = destructor;
    return 0;
}

void mt_sched_destroy_thread_locals(void)
{
    /* One may make another. */
    for (const struct destructor *destructor; (destructor = latest[mt_sched_running->id]);) {
        latest[mt_sched_running->id] = destructor->earlier;
        destructor->run(destructor->object);
    }
}
