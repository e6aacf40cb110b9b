/* Starting and ending threads. */
#include <setjmp.h>
#include <stdlib.h>

#include "sched/base/floating_point.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/abi/frames.h"
#include "sched/program/abi/twins.h"
#include "sched/program/cxx/destructors.h"
#include "sched/program/cxx/unwinding.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/pthread/attributes.h"
#include "sched/program/pthread/floating_point.h"
#include "sched/program/pthread/keys.h"
#include "sched/program/pthread/thread_locals.h"
#include "sched/program/pthread/threads.h"

/* ---- Switching ---- */

static void switch_to(const struct thread *thread)
{
    mt_sched_switch_floating_point(thread);
    mt_sched_switch_thread_locals(thread);
}

void mt_sched_threads_init(struct front_end *front_end)
{
    mt_sched_handles_init();
    mt_sched_adopt_real_signals();
    mt_sched_inherit_floating_point(NULL);
    mt_sched_thread_locals_start();
    front_end->stack_size = mt_sched_attributes_init();
    front_end->switching = switch_to;
}

/* ---- Starting and ending ---- */

/* If main has left by pthread_exit, the last thread to end calls exit. */
static void wind_up(void)
{
    task_of(mt_sched_running)->ignores_cancel = true;
    mt_sched_abandon_frames();
    mt_sched_destroy_thread_locals();
    mt_sched_run_key_destructors();
    if (mt_sched_running->execution->view.live_count == 1)
        exit(0);
    mt_sched_free_thread_locals(mt_sched_running);
}

static void run_pthread(void *unused)
{
    struct pthread *self = mt_sched_pthread_of(mt_sched_running);

    mt_sched_clear_keys();
    mt_sched_take_interruptions();
    self->result = self->start(self->argument);
    wind_up();
    if (self->has_own_stack)
        mt_sched_leave_thread(mt_sched_running);
}

REPLACES int pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                            void *(*start)(void *), void *argument)
{
    struct position at = CALLER;

    if (!mt_sched_main_has_begun)
        mt_sched_refuse("pthread_create before main", at);
    PASS_IF_OUTSIDE(pthread_create, handle, attributes, start, argument);

    struct thread *elder = mt_sched_latest_child(mt_sched_running);
    mt_sched_program_access(handle, sizeof *handle, true, at);
    if (mt_sched_is_just_a_program())
        mt_sched_adopt_real_signals();

    struct thread *thread = mt_sched_start_thread(mt_sched_running, run_pthread, NULL,
                                                  mt_sched_stack_size_for(attributes), at);
    struct pthread *pthread = mt_sched_pthread_of(thread);
    *pthread = (struct pthread){.start = start, .argument = argument};
    mt_sched_apply_attributes(thread, attributes, at);
    mt_sched_inherit_floating_point(thread);
    *handle = mt_sched_handle_of(thread);
    mt_sched_note_birth(mt_sched_running, thread, pthread->has_own_stack ? NULL : elder,
                        (struct birth){start, argument, pthread->stack_size, pthread->detached,
                                       task_of(thread)->blocked, floating_point_state()},
                        handle);
    return 0;
}

/* In C, pthread_cleanup_push is a setjmp and these three calls. */
REPLACES void __pthread_register_cancel(__pthread_unwind_buf_t *cleanup)
{
    struct pthread *self = mt_sched_pthread_of(mt_sched_running);

    cleanup->__pad[0] = self->cleanup;
    self->cleanup = cleanup;
}

REPLACES void __pthread_unregister_cancel(__pthread_unwind_buf_t *cleanup)
{
    mt_sched_pthread_of(mt_sched_running)->cleanup = cleanup->__pad[0];
}

/* The same for pthread_cleanup_push_defer_np, which also defers cancellation until the pop. */
REPLACES void __pthread_register_cancel_defer(__pthread_unwind_buf_t *cleanup)
{
    int type;

    pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &type);
    cleanup->__pad[1] = (void *)(intptr_t)type;
    __pthread_register_cancel(cleanup);
}

REPLACES void __pthread_unregister_cancel_restore(__pthread_unwind_buf_t *cleanup)
{
    __pthread_unregister_cancel(cleanup);
    pthread_setcanceltype((int)(intptr_t)cleanup->__pad[1], NULL);
}

void mt_sched_drop_cleanup(void)
{
    __pthread_unregister_cancel(mt_sched_pthread_of(mt_sched_running)->cleanup);
}

/* A cleanup's turn comes once the frames inside its own are gone. */
static void pass_frame(uintptr_t frame)
{
    __pthread_unwind_buf_t *cleanup = mt_sched_pthread_of(mt_sched_running)->cleanup;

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
    mt_sched_pthread_of(mt_sched_running)->result = result;
    task_of(mt_sched_running)->ignores_cancel = true;
    unwind();
}
