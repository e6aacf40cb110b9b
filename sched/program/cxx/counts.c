/* The runtime counts some references in its own code, whose atomics we may not see. Whoever drops
 * the last one destroys the object, so each drop must order the threads as an acq_rel decrement
 * does.
 */
#include "sched/memory/shadow.h"
#include "sched/program/cxx/runtime.h"
#include "sched/program/libc/blocks.h"

struct count {
    struct object object;
    struct clock dropped;
};

/* The object goes by its block, as a handler may be given any of its bases. */
static void drop_reference(const void *object)
{
    static const struct object_type type = {sizeof(struct count)};
    struct thread *self = mt_sched_running;

    if (!self || !is_in_heap(object) || !mt_sched_nearest_block(object))
        return;

    struct count *count = shadow_object(mt_sched_nearest_block(object)->start, &type);
    clock_join(&self->clock, &count->dropped);
    release_into(self, &count->dropped);
}

/* ---- An exception lives while a handler or an exception_ptr has it ---- */

static struct handler {
    struct handler *outer;
    const void *exception;
} *handlers[MAX_THREADS];

REPLACES void *__cxa_begin_catch(void *thrown)
{
    void *exception = RUNTIME(__cxa_begin_catch)(thrown);

    if (mt_sched_running) {
        struct handler *handler = arena_allocate(sizeof *handler);

        *handler = (struct handler){handlers[mt_sched_running->id], exception};
        handlers[mt_sched_running->id] = handler;
    }
    return exception;
}

REPLACES void __cxa_end_catch(void)
{
    const struct handler *handler = mt_sched_running ? handlers[mt_sched_running->id] : NULL;

    if (handler) {
        handlers[mt_sched_running->id] = handler->outer;
        drop_reference(handler->exception);
    }
    RUNTIME(__cxa_end_catch)();
}

/* ---- The rest take the counted object, or a pointer to it, and at most one more word ---- */

/* NOLINTBEGIN(bugprone-macro-parentheses): it defines a function */
#define DROPS(function, object)                        \
    REPLACES void *function(void *first, void *second) \
    {                                                  \
        drop_reference(object);                        \
        return RUNTIME(function)(first, second);       \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* libstdc++'s exception_ptr::_M_release, and libc++'s destructor and assignment. */
DROPS(_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv, *(void **)first)
DROPS(_ZNSt13exception_ptrD1Ev, *(void **)first)
DROPS(_ZNSt13exception_ptraSERKS_, *(void **)first)

/* libc++'s count of weak_ptrs, and of arrivals at a barrier. */
DROPS(_ZNSt3__119__shared_weak_count14__release_weakEv, first)
DROPS(_ZNSt3__131__arrive_barrier_algorithm_baseEPNS_24__barrier_algorithm_baseEh, first)
