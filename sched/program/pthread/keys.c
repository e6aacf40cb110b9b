/* Thread-specific data. Constructors use the same table, as T0. */
#include <errno.h>
#include <limits.h>
#include <pthread.h>

#include "sched/core/own_state.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/pthread/keys.h"

static unsigned key_count; /* of those that have ever been in use */
static struct key {
    bool deleted;
    void (*destructor)(void *);
} keys[PTHREAD_KEYS_MAX];

static void *values[MAX_THREADS][PTHREAD_KEYS_MAX];

static void **own_values(void)
{
    return values[mt_sched_running ? mt_sched_running->id : 0];
}

static bool is_key(pthread_key_t key)
{
    return key < key_count && !keys[key].deleted;
}

/* As in glibc, the lowest that is free. So a key that is used after its delete may be another's. */
REPLACES int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    access_for_caller(key, sizeof *key, true, CALLER);

    unsigned threads = mt_sched_running ? mt_sched_running->execution->view.thread_count : 1;
    pthread_key_t lowest = has_rules(2) ? 0 : key_count;
    while (is_key(lowest))
        lowest++;
    if (lowest == PTHREAD_KEYS_MAX)
        return EAGAIN;
    for (unsigned id = 0; keys[lowest].deleted && id < threads; id++)
        values[id][lowest] = NULL;
    keys[lowest] = (struct key){.destructor = destructor};
    key_count += lowest == key_count;
    *key = lowest;
    return 0;
}

REPLACES int pthread_key_delete(pthread_key_t key)
{
    struct thread *self = mt_sched_running;

    /* Any step of another thread may use the key, or end the thread and run its destructor. */
    if (is_threaded_under(2)) {
        mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .at = CALLER});
        TRACE_STEP(self, "deletes key {}", key);
    }
    if (!is_key(key))
        return EINVAL;
    keys[key].deleted = true;
    return 0;
}

REPLACES void *pthread_getspecific(pthread_key_t key)
{
    return is_key(key) ? own_values()[key] : NULL;
}

REPLACES int pthread_setspecific(pthread_key_t key, const void *value)
{
    if (!is_key(key))
        return EINVAL;
    if (own_values()[key] != value)
        note_hidden_change(mt_sched_running);
    own_values()[key] = (void *)value;
    return 0;
}

void mt_sched_clear_keys(void)
{
    memset((void *)own_values(), 0, key_count * sizeof **values);
}

void mt_sched_run_key_destructors(void)
{
    /* A destructor may set a value again. */
    for (unsigned round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; round++) {
        for (pthread_key_t key = 0; key < key_count; key++) {
            void *value = pthread_getspecific(key);

            if (value && keys[key].destructor) {
                own_values()[key] = NULL;
                keys[key].destructor(value);
            }
        }
    }
}
