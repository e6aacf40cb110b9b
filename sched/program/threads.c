/* Starting, ending and joining threads. */
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sched/core/names.h"
#include "sched/core/sync.h"
#include "sched/program/program.h"

enum {
    USUAL_STACK_SIZE = 8 << 20,
    LARGEST_STACK_SIZE = 1 << 30,
    ROOM_FOR_THE_SCHEDULER = 64 << 10,
    HANDLE_SPACING = 4096
};

static struct pthread {
    void *(*start)(void *);
    void *argument, *result;
    bool detached, claimed;          /* by a joiner */
    __pthread_unwind_buf_t *cleanup; /* the innermost pthread_cleanup_push */
} pthreads[MAX_THREADS];

static pthread_t main_handle;
static size_t default_stack_size = USUAL_STACK_SIZE;

size_t mt_sched_threads_init(void)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur > USUAL_STACK_SIZE &&
        limit.rlim_cur <= LARGEST_STACK_SIZE)
        default_stack_size = limit.rlim_cur;
    main_handle = pthread_self();
    return default_stack_size;
}

/* ---- Handles. T0 keeps the real one, which a constructor may have noted. ---- */

REPLACES pthread_t pthread_self(void)
{
    PASS_IF_OUTSIDE(pthread_self);
    return now.current->id ? (pthread_t)now.current->id * HANDLE_SPACING : main_handle;
}

REPLACES pid_t gettid(void)
{
    PASS_IF_OUTSIDE(gettid);
    return getpid() + (pid_t)now.current->id;
}

static unsigned number_of(pthread_t handle, const char *call, struct position at)
{
    if (handle && handle % HANDLE_SPACING == 0 && handle / HANDLE_SPACING < now.thread_count)
        return (unsigned)(handle / HANDLE_SPACING);
    if (handle == main_handle)
        return 0;
    mt_sched_fail_as(FAILURE_MISUSE, at, "T%u calls %s at %s on what is not a thread.",
                     now.current->id, call, mt_sched_where(at));
}

/* ---- Starting and ending ---- */

/* If main has left by pthread_exit, the last thread to end calls exit. */
static void wind_up(void)
{
    mt_sched_run_key_destructors();
    if (now.live_count == 1)
        exit(0);
}

static void run_pthread(void *unused)
{
    struct pthread *self = &pthreads[now.current->id];

    (void)unused;
    self->result = self->start(self->argument);
    wind_up();
}

REPLACES int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                            void *(*start)(void *), void *argument)
{
    struct position at = CALLER;
    int detach_state = PTHREAD_CREATE_JOINABLE;
    size_t stack_size = 0;

    if (!mt_sched_main_has_begun)
        mt_sched_refuse("pthread_create before main", at);
    PASS_IF_OUTSIDE(pthread_create, handle, attributes, start, argument);
    if (attributes) {
        pthread_attr_getdetachstate(attributes, &detach_state);
        pthread_attr_getstacksize(attributes, &stack_size);
    }
    if (stack_size < default_stack_size)
        stack_size = default_stack_size;

    /* No step comes between the write and the start, so the number is still right. */
    mt_sched_program_access(handle, sizeof *handle, true, at);
    *handle = (pthread_t)now.thread_count * HANDLE_SPACING;

    unsigned id = mt_sched_start_thread(run_pthread, NULL,
                                        (stack_size + ROOM_FOR_THE_SCHEDULER) & -(size_t)4096, at)
                      ->id;
    pthreads[id] = (struct pthread){
        .start = start, .argument = argument, .detached = detach_state == PTHREAD_CREATE_DETACHED};
    if (now.plan.subject->switching)
        mt_sched_make_thread_locals(id);
    return 0;
}

/* In C, pthread_cleanup_push is a setjmp and these three calls. */
REPLACES void __pthread_register_cancel(__pthread_unwind_buf_t *cleanup)
{
    struct pthread *self = &pthreads[now.current ? now.current->id : 0];

    cleanup->__pad[0] = self->cleanup;
    self->cleanup = cleanup;
}

REPLACES void __pthread_unregister_cancel(__pthread_unwind_buf_t *cleanup)
{
    pthreads[now.current ? now.current->id : 0].cleanup = cleanup->__pad[0];
}

_Noreturn static void unwind(void)
{
    __pthread_unwind_buf_t *cleanup = pthreads[now.current->id].cleanup;

    if (cleanup) {
        jmp_buf target;

        memcpy(target, cleanup->__cancel_jmp_buf, sizeof cleanup->__cancel_jmp_buf);
        __pthread_unregister_cancel(cleanup);
        longjmp(target, 1);
    }
    wind_up();
    mt_sched_leave_thread();
}

REPLACES void __pthread_unwind_next(__pthread_unwind_buf_t *done)
{
    (void)done;
    unwind();
}

REPLACES void pthread_exit(void *result)
{
    if (!now.current)
        mt_sched_refuse("pthread_exit before main", CALLER);
    pthreads[now.current->id].result = result;
    unwind();
}

/* ---- Joining ---- */

REPLACES int pthread_join(pthread_t handle, void **result)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_join, handle, result);

    unsigned id = number_of(handle, __func__, at);
    if (id == now.current->id)
        return EDEADLK;
    if (pthreads[id].detached)
        return EINVAL;
    if (pthreads[id].claimed)
        mt_sched_fail_as(FAILURE_MISUSE, at, "T%u joins T%u at %s, which is joined already.",
                         now.current->id, id, mt_sched_where(at));
    pthreads[id].claimed = true;
    mt_sched_thread_join(thread_at(id), at);
    if (result) {
        mt_sched_program_access((void *)result, sizeof *result, true, at);
        *result = pthreads[id].result;
    }
    return 0;
}

REPLACES int pthread_detach(pthread_t handle)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_detach, handle);

    struct pthread *thread = &pthreads[number_of(handle, __func__, at)];
    if (thread->detached)
        return EINVAL;
    thread->detached = true;
    return 0;
}
