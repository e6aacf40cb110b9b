/* Starting, ending and joining threads. */
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sched/base/pages.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/abi/frames.h"
#include "sched/program/cxx/destructors.h"
#include "sched/program/cxx/unwinding.h"
#include "sched/program/pthread/keys.h"
#include "sched/program/pthread/threads.h"
#include "sched/sync/sync.h"

enum {
    USUAL_STACK_SIZE = 8 << 20,
    LARGEST_STACK_SIZE = 1 << 30,
    ROOM_FOR_THE_SCHEDULER = 64 << 10,
    HANDLE_SPACING = 4096
};

struct pthread {
    void *(*start)(void *);
    void *argument, *result;
    bool detached, claimed;          /* by a joiner */
    __pthread_unwind_buf_t *cleanup; /* the innermost pthread_cleanup_push */
};

/* A constructor, for which the thread is NULL, shares T0's. */
static struct pthread *pthread_of(struct thread *thread)
{
    static struct pthread first;

    if (!thread || !thread->serial)
        return &first;
    return thread->kept = thread->kept ?: arena_zeroed(sizeof(struct pthread));
}

static pthread_t main_handle;
static size_t default_stack_size = USUAL_STACK_SIZE;

size_t mt_sched_threads_init(void)
{
    struct rlimit limit;

    if (REAL(getrlimit)(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur > USUAL_STACK_SIZE &&
        limit.rlim_cur <= LARGEST_STACK_SIZE)
        default_stack_size = limit.rlim_cur & -LARGEST_PAGE;
    main_handle = pthread_self();
    return default_stack_size;
}

/* ---- Handles. T0 keeps the real one, which a constructor may have noted. ---- */

REPLACES pthread_t pthread_self(void)
{
    PASS_IF_OUTSIDE(pthread_self);
    return mt_sched_running->serial ? (pthread_t)mt_sched_running->serial * HANDLE_SPACING
                                    : main_handle;
}

static struct thread *thread_of(pthread_t handle, const char *call, struct position at)
{
    struct thread *thread = handle && handle % HANDLE_SPACING == 0
                                ? mt_sched_thread_numbered(handle / HANDLE_SPACING)
                                : NULL;

    if (!thread && handle != main_handle)
        FAIL(FAILURE_MISUSE, at, "T{} calls {} at {} on what is not a thread.",
             mt_sched_running->id, call, at);
    return thread ?: mt_sched_thread_numbered(0);
}

/* ---- Starting and ending ---- */

/* If main has left by pthread_exit, the last thread to end calls exit. */
static void wind_up(void)
{
    mt_sched_abandon_frames();
    mt_sched_destroy_thread_locals();
    mt_sched_run_key_destructors();
    if (mt_sched_running->execution->view.live_count == 1)
        exit(0);
}

static void run_pthread(void *unused)
{
    struct pthread *self = pthread_of(mt_sched_running);

    mt_sched_clear_keys();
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

    mt_sched_program_access(handle, sizeof *handle, true, at);

    struct thread *thread =
        mt_sched_start_thread(mt_sched_running, run_pthread, NULL,
                              (stack_size + ROOM_FOR_THE_SCHEDULER) & -LARGEST_PAGE, at);
    *pthread_of(thread) = (struct pthread){
        .start = start, .argument = argument, .detached = detach_state == PTHREAD_CREATE_DETACHED};
    *handle = (pthread_t)thread->serial * HANDLE_SPACING;
    return 0;
}

/* In C, pthread_cleanup_push is a setjmp and these three calls. */
REPLACES void __pthread_register_cancel(__pthread_unwind_buf_t *cleanup)
{
    struct pthread *self = pthread_of(mt_sched_running);

    cleanup->__pad[0] = self->cleanup;
    self->cleanup = cleanup;
}

REPLACES void __pthread_unregister_cancel(__pthread_unwind_buf_t *cleanup)
{
    pthread_of(mt_sched_running)->cleanup = cleanup->__pad[0];
}

void mt_sched_drop_cleanup(void)
{
    __pthread_unregister_cancel(pthread_of(mt_sched_running)->cleanup);
}

/* A cleanup's turn comes once the frames inside its own are gone. */
static void pass_frame(uintptr_t frame)
{
    __pthread_unwind_buf_t *cleanup = pthread_of(mt_sched_running)->cleanup;

    if (cleanup && (uintptr_t)cleanup < frame) {
        jmp_buf target;

        memcpy(target, cleanup->__cancel_jmp_buf, sizeof cleanup->__cancel_jmp_buf);
        __pthread_unregister_cancel(cleanup);
        longjmp(target, 1);
    }
    if (frame == UINTPTR_MAX) {
        wind_up();
        mt_sched_leave_thread(mt_sched_running);
    }
}

_Noreturn static void unwind(void)
{
    mt_sched_unwind_thread(pass_frame);
}

REPLACES void __pthread_unwind_next(__pthread_unwind_buf_t *done)
{
    (void)done;
    unwind();
}

REPLACES void pthread_exit(void *result)
{
    if (!mt_sched_running)
        mt_sched_refuse("pthread_exit before main", CALLER);
    pthread_of(mt_sched_running)->result = result;
    unwind();
}

/* ---- Joining ---- */

/* The library has freed such a thread, and may have given its handle to another. */
static void check_not_gone(struct thread *other, const char *verb, struct position at)
{
    const struct pthread *pthread = pthread_of(other);

    if (other->joined || (pthread->detached && other->finished))
        FAIL(FAILURE_MISUSE, at, "T{} {} T{} at {}, which {}.", mt_sched_running->id, verb,
             other->id, at, other->joined ? "is joined already" : "was detached and has ended");
}

REPLACES int pthread_join(pthread_t handle, void **result)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_join, handle, result);

    struct thread *other = thread_of(handle, __func__, at);
    if (other == mt_sched_running)
        return EDEADLK;
    check_not_gone(other, "joins", at);
    if (pthread_of(other)->detached)
        return EINVAL;
    if (pthread_of(other)->claimed)
        FAIL(FAILURE_MISUSE, at, "T{} joins T{} at {}, which is joined already.",
             mt_sched_running->id, other->id, at);
    pthread_of(other)->claimed = true;
    mt_sched_thread_join(mt_sched_running, other, at);
    if (result) {
        mt_sched_program_access((void *)result, sizeof *result, true, at);
        *result = pthread_of(other)->result;
    }
    return 0;
}

REPLACES int pthread_detach(pthread_t handle)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_detach, handle);

    struct thread *other = thread_of(handle, __func__, at);
    struct pthread *thread = pthread_of(other);
    check_not_gone(other, "detaches", at);
    if (thread->detached)
        return EINVAL;
    thread->detached = true;
    return 0;
}
