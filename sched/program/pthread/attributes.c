#include "sched/program/pthread/attributes.h"

#include <linux/prctl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sched/base/fiber.h"
#include "sched/base/pages.h"
#include "sched/program/kernel/clocks.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/numbered.h"

enum {
    USUAL_STACK_SIZE = 8 << 20,
    LARGEST_STACK_SIZE = 1 << 30,
    ROOM_FOR_THE_SCHEDULER = 64 << 10
};

/* ---- At the start ---- */

static size_t least_stack_size = USUAL_STACK_SIZE;
static size_t chosen_default; /* by the program; or 0 */

size_t mt_sched_attributes_init(void)
{
    struct rlimit limit;

    if (REAL(getrlimit)(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur > USUAL_STACK_SIZE &&
        limit.rlim_cur <= LARGEST_STACK_SIZE)
        least_stack_size = limit.rlim_cur & -LARGEST_PAGE;
    return least_stack_size;
}

REPLACES int pthread_setattr_default_np(const pthread_attr_t *attributes)
{
    pthread_attr_getstacksize(attributes, &chosen_default);
    return REAL(pthread_setattr_default_np)(attributes);
}

/* Or 0, if the program does not care. */
static size_t wanted_stack_size(const pthread_attr_t *attributes)
{
    size_t size = 0;

    if (attributes)
        pthread_attr_getstack(attributes, &(void *){NULL}, &size);
    return size ?: chosen_default;
}

size_t mt_sched_stack_size_for(const pthread_attr_t *attributes)
{
    size_t size = wanted_stack_size(attributes);

    return ((size > least_stack_size ? size : least_stack_size) + ROOM_FOR_THE_SCHEDULER) &
           -LARGEST_PAGE;
}

static void apply_stack(struct thread *thread, const pthread_attr_t *attributes, struct position at)
{
    struct pthread *pthread = mt_sched_pthread_of(thread);
    size_t size = 0;
    void *stack = NULL;

    if (attributes)
        pthread_attr_getstack(attributes, &stack, &size);
    pthread->has_own_stack = (uintptr_t)stack + size && has_rules(2); /* glibc keeps its top */
    pthread->stack_size = size = wanted_stack_size(attributes);
    if (pthread->has_own_stack && size < ROOM_FOR_THE_SCHEDULER)
        mt_sched_refuse("pthread_create with a stack of its own of under 64 KiB", at);
    if (pthread->has_own_stack)
        mt_sched_move_thread(thread, stack, size & -(size_t)16);

    /* Instrumented frames are a little larger, so a stack that is ours may be overdrawn. */
    size_t allowed = pthread->has_own_stack ? size - size / 16 : size + size / 4;
    if (size && allowed < thread->fiber->stack_size && has_rules(2))
        thread->stack_limit =
            (const char *)thread->fiber->stack + thread->fiber->stack_size - allowed;
}

static const cpu_set_t *copy_of(const cpu_set_t *set, size_t size)
{
    return memcpy(arena_zeroed(sizeof *set), set, size < sizeof *set ? size : sizeof *set);
}

void mt_sched_apply_attributes(struct thread *thread, const pthread_attr_t *attributes,
                               struct position at)
{
    struct pthread *pthread = mt_sched_pthread_of(thread);
    struct sched_param parameters;
    cpu_set_t processors;
    int state, inherits;

    *task_of(thread) = (struct task){.blocked = task_of(mt_sched_running)->blocked};
    pthread->advice = mt_sched_pthread_of(mt_sched_running)->advice;
    pthread->guard_size = (size_t)getpagesize();
    apply_stack(thread, attributes, at);
    if (!attributes)
        return;
    pthread_attr_getdetachstate(attributes, &state);
    pthread->detached = state == PTHREAD_CREATE_DETACHED;
    pthread_attr_getguardsize(attributes, &pthread->guard_size);
    pthread_attr_getinheritsched(attributes, &inherits);
    if (inherits == PTHREAD_EXPLICIT_SCHED) {
        pthread_attr_getschedpolicy(attributes, &pthread->advice.policy);
        pthread_attr_getschedparam(attributes, &parameters);
        pthread->advice.priority = parameters.sched_priority;
    }
    if (pthread_attr_getaffinity_np(attributes, sizeof processors, &processors) == 0 &&
        CPU_COUNT(&processors) < CPU_SETSIZE)
        pthread->advice.processors = copy_of(&processors, sizeof processors);
#if __GLIBC_PREREQ(2, 32)
    sigset_t mask;
    if (pthread_attr_getsigmask_np(attributes, &mask) == 0)
        task_of(thread)->blocked = signals_in(&mask);
#endif
}

/* ---- Later ---- */

#define ADVICE_OF(handle) (&mt_sched_pthread_of(THREAD_OF(handle))->advice)

REPLACES int pthread_getattr_np(pthread_t handle, pthread_attr_t *attributes)
{
    PASS_IF_OUTSIDE(pthread_getattr_np, handle, attributes);

    struct thread *thread = THREAD_OF(handle);
    const struct pthread *pthread = mt_sched_pthread_of(thread);
    size_t room = thread->fiber->stack_size;
    size_t size = pthread->stack_size && pthread->stack_size < room ? pthread->stack_size : room;

    pthread_attr_init(attributes);
    pthread_attr_setstack(attributes, (char *)thread->fiber->stack + room - size, size);
    pthread_attr_setguardsize(attributes, pthread->has_own_stack ? 0 : pthread->guard_size);
    pthread_attr_setdetachstate(attributes, pthread->detached);
    pthread_attr_setschedpolicy(attributes, pthread->advice.policy);
    pthread_attr_setschedparam(attributes, &(struct sched_param){pthread->advice.priority});
    return 0;
}

REPLACES int pthread_setname_np(pthread_t handle, const char *name)
{
    PASS_IF_OUTSIDE(pthread_setname_np, handle, name);

    struct advice *advice = ADVICE_OF(handle);
    if (strlen(name) >= sizeof advice->name)
        return ERANGE;
    memcpy(advice->name, name, strlen(name) + 1);
    return 0;
}

REPLACES int pthread_getname_np(pthread_t handle, char *name, size_t size)
{
    PASS_IF_OUTSIDE(pthread_getname_np, handle, name, size);

    const struct advice *advice = ADVICE_OF(handle);
    if (size < sizeof advice->name)
        return ERANGE;
    memcpy(name, advice->name, sizeof advice->name);
    return 0;
}

REPLACES int any_prctl(int option, char *name, long c, long d, long e) __asm__("prctl");

static int control(int option, char *name, long c, long d, long e)
{
    if (!mt_sched_running || (option != PR_SET_NAME && option != PR_GET_NAME))
        return REAL_NAMED(any_prctl, "prctl")(option, name, c, d, e);

    struct advice *advice = &mt_sched_pthread_of(mt_sched_running)->advice;
    if (option == PR_SET_NAME)
        snprintf(advice->name, sizeof advice->name, "%s", name);
    else
        memcpy(name, advice->name, sizeof advice->name);
    return 0;
}

int any_prctl(int option, char *name, long c, long d, long e)
{
    return control(option, name, c, d, e);
}
BY_NUMBER_IS(prctl, control((int)a, (char *)b, c, d, e))

static int set_priority(struct advice *advice, int policy, int priority)
{
    int least = sched_get_priority_min(policy);

    if (least < 0 || priority < least || priority > sched_get_priority_max(policy))
        return has_rules(2) ? EINVAL : 0;
    advice->policy = policy;
    advice->priority = priority;
    return 0;
}

REPLACES int pthread_setschedparam(pthread_t handle, int policy,
                                   const struct sched_param *parameters)
{
    PASS_IF_OUTSIDE(pthread_setschedparam, handle, policy, parameters);
    return set_priority(ADVICE_OF(handle), policy, parameters->sched_priority);
}

REPLACES int pthread_setschedprio(pthread_t handle, int priority)
{
    PASS_IF_OUTSIDE(pthread_setschedprio, handle, priority);

    struct advice *advice = ADVICE_OF(handle);
    return set_priority(advice, advice->policy, priority);
}

REPLACES int pthread_getschedparam(pthread_t handle, int *policy, struct sched_param *parameters)
{
    PASS_IF_OUTSIDE(pthread_getschedparam, handle, policy, parameters);

    const struct advice *advice = ADVICE_OF(handle);
    *policy = advice->policy;
    parameters->sched_priority = advice->priority;
    return 0;
}

REPLACES int pthread_setaffinity_np(pthread_t handle, size_t size, const cpu_set_t *set)
{
    PASS_IF_OUTSIDE(pthread_setaffinity_np, handle, size, set);
    ADVICE_OF(handle)->processors = copy_of(set, size);
    return 0;
}

REPLACES int pthread_getaffinity_np(pthread_t handle, size_t size, cpu_set_t *set)
{
    PASS_IF_OUTSIDE(pthread_getaffinity_np, handle, size, set);

    const cpu_set_t *chosen = ADVICE_OF(handle)->processors;
    if (!chosen)
        return REAL(sched_getaffinity)(0, size, set) == 0 ? 0 : errno;
    memcpy(memset(set, 0, size), chosen, size < sizeof *set ? size : sizeof *set);
    return 0;
}

REPLACES int pthread_getcpuclockid(pthread_t handle, clockid_t *clock)
{
    PASS_IF_OUTSIDE(pthread_getcpuclockid, handle, clock);
    *clock = mt_sched_thread_clock(THREAD_OF(handle)->id);
    return 0;
}
