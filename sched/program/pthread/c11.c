/* <threads.h>. Its types are POSIX's under other names, but glibc's calls do not go by way of ours.
 */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <threads.h>

#include "sched/program/support/calls.h"

static int result_for(int error)
{
    switch (error) {
    case 0:
        return thrd_success;
    case EBUSY:
        return thrd_busy;
    case ETIMEDOUT:
        return thrd_timedout;
    case ENOMEM:
        return thrd_nomem;
    default:
        return thrd_error;
    }
}

#define SAME_AS(signature, call)          \
    REPLACES int signature                \
    {                                     \
        return result_for(FORWARD(call)); \
    }

#define MUTEX ((pthread_mutex_t *)mutex)
#define COND ((pthread_cond_t *)cond)

SAME_AS(mtx_lock(mtx_t *mutex), pthread_mutex_lock(MUTEX))
SAME_AS(mtx_trylock(mtx_t *mutex), pthread_mutex_trylock(MUTEX))
SAME_AS(mtx_timedlock(mtx_t *mutex, const struct timespec *deadline),
        pthread_mutex_timedlock(MUTEX, deadline))
SAME_AS(mtx_unlock(mtx_t *mutex), pthread_mutex_unlock(MUTEX))
SAME_AS(cnd_wait(cnd_t *cond, mtx_t *mutex), pthread_cond_wait(COND, MUTEX))
SAME_AS(cnd_timedwait(cnd_t *cond, mtx_t *mutex, const struct timespec *deadline),
        pthread_cond_timedwait(COND, MUTEX, deadline))
SAME_AS(cnd_signal(cnd_t *cond), pthread_cond_signal(COND))
SAME_AS(cnd_broadcast(cnd_t *cond), pthread_cond_broadcast(COND))
SAME_AS(tss_create(tss_t *key, tss_dtor_t destructor), pthread_key_create(key, destructor))
SAME_AS(tss_set(tss_t key, void *value), pthread_setspecific(key, value))
SAME_AS(thrd_detach(thrd_t thread), pthread_detach(thread))

/* Under version 1 of the rules these four took no step. */
REPLACES int mtx_init(mtx_t *mutex, int type)
{
    pthread_mutexattr_t attributes;

    if (!has_rules(2))
        return REAL(mtx_init)(mutex, type);
    pthread_mutexattr_init(&attributes);
    if (type & mtx_recursive)
        pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    return result_for(FORWARD(pthread_mutex_init(MUTEX, &attributes)));
}

REPLACES void mtx_destroy(mtx_t *mutex)
{
    if (has_rules(2))
        FORWARD(pthread_mutex_destroy(MUTEX));
}

REPLACES int cnd_init(cnd_t *cond)
{
    return has_rules(2) ? result_for(FORWARD(pthread_cond_init(COND, NULL))) : REAL(cnd_init)(cond);
}

REPLACES void cnd_destroy(cnd_t *cond)
{
    if (has_rules(2))
        FORWARD(pthread_cond_destroy(COND));
}

REPLACES void *tss_get(tss_t key)
{
    return pthread_getspecific(key);
}

REPLACES void tss_delete(tss_t key)
{
    pthread_key_delete(key);
}

REPLACES void call_once(once_flag *flag, void (*routine)(void))
{
    FORWARD(pthread_once((pthread_once_t *)flag, routine));
}

struct start {
    thrd_start_t function;
    void *argument;
};

static void *run_start(void *start)
{
    return (void *)(intptr_t)((struct start *)start)->function(((struct start *)start)->argument);
}

REPLACES int thrd_create(thrd_t *thread, thrd_start_t function, void *argument)
{
    if (!mt_sched_running)
        mt_sched_refuse("thrd_create before main", CALLER);

    struct start *start = arena_allocate(sizeof *start);
    *start = (struct start){function, argument};
    return result_for(FORWARD(pthread_create(thread, NULL, run_start, start)));
}

REPLACES int thrd_join(thrd_t thread, int *result)
{
    void *returned = NULL;
    int error = FORWARD(pthread_join(thread, result ? &returned : NULL));

    if (result && !error)
        *result = (int)(intptr_t)returned;
    return result_for(error);
}

REPLACES void thrd_exit(int result)
{
    pthread_exit((void *)(intptr_t)result);
}

REPLACES thrd_t thrd_current(void)
{
    return pthread_self();
}

REPLACES void thrd_yield(void)
{
    FORWARD(sched_yield());
}

REPLACES int thrd_sleep(const struct timespec *time, struct timespec *left)
{
    return FORWARD(nanosleep(time, left)) == 0 ? 0 : -2;
}
