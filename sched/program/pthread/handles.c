#include "sched/program/pthread/handles.h"

#include "sched/program/abi/twins.h"

enum {
    HANDLE_SPACING = 4096
};

static pthread_t main_handle;

struct pthread *mt_sched_pthread_of(struct thread *thread)
{
    static struct pthread first;

    if (!thread || !thread->serial)
        return &first;
    return thread->kept = thread->kept ?: arena_zeroed(sizeof(struct pthread));
}

void mt_sched_handles_init(void)
{
    struct advice *advice = &mt_sched_pthread_of(NULL)->advice;

    main_handle = REAL(pthread_self)();
    REAL(pthread_getname_np)(main_handle, advice->name, sizeof advice->name);
}

pthread_t mt_sched_handle_of(const struct thread *thread)
{
    return thread->serial ? (pthread_t)thread->serial * HANDLE_SPACING : main_handle;
}

REPLACES pthread_t pthread_self(void)
{
    PASS_IF_OUTSIDE(pthread_self);
    mt_sched_tell_apart(mt_sched_running);
    return mt_sched_handle_of(mt_sched_running);
}

struct thread *mt_sched_thread_to_join(pthread_t handle, const char *call, struct position at)
{
    struct thread *thread = handle && handle % HANDLE_SPACING == 0
                                ? mt_sched_thread_numbered(handle / HANDLE_SPACING)
                                : NULL;

    if (!thread && handle != main_handle)
        FAIL(FAILURE_MISUSE, at, "T{} calls {} at {} on what is not a thread.",
             mt_sched_running->id, call, at);
    thread = thread ?: mt_sched_thread_numbered(0);

    /* The library has freed such a thread, and may have given its handle to another. */
    if (thread->joined || (mt_sched_pthread_of(thread)->detached && thread->finished))
        FAIL(FAILURE_MISUSE, at, "T{} calls {} at {} on T{}, which {}.", mt_sched_running->id, call,
             at, thread->id, thread->joined ? "is joined already" : "was detached and has ended");
    return thread;
}

struct thread *mt_sched_thread_of(pthread_t handle, const char *call, struct position at)
{
    struct thread *thread = mt_sched_thread_to_join(handle, call, at);

    mt_sched_tell_apart(thread);
    if (thread == mt_sched_running || !mt_sched_pthread_of(thread)->detached || !has_rules(3))
        return thread;

    /* It may end in any of its steps, and the handle with it. */
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_GLOBAL, .at = at});
    TRACE_STEP(mt_sched_running, "uses the handle of T{}", thread->id);
    return mt_sched_thread_to_join(handle, call, at);
}
