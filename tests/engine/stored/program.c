/* The replay files beside this were recorded from it by the first release. Change neither. */
#include <assert.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static sem_t ready;
static atomic_int data, flag;
static int *counter;

static void *publish(void *unused)
{
    sem_post(&ready);
    atomic_store_explicit(&data, 1, memory_order_relaxed);
    atomic_store_explicit(&flag, 1, memory_order_relaxed);
    pthread_mutex_lock(&mutex);
    ++*counter;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&mutex);
    return unused;
}

int main(int argc, char **argv)
{
    const char *fault = argv[argc - 1];
    pthread_t thread;

    counter = calloc(1, sizeof *counter);
    sem_init(&ready, 0, 0);
    pthread_mutex_lock(&mutex);

    int woke_alone = pthread_cond_timedwait(&changed, &mutex, &(struct timespec){0}) == 0;
    pthread_mutex_unlock(&mutex);
    assert(!woke_alone || strcmp(fault, "wake_alone") != 0);
    if (strcmp(fault, "exit_alone") == 0)
        return 3;

    pthread_create(&thread, NULL, publish, NULL);
    sem_wait(&ready);
    while (!atomic_load_explicit(&flag, memory_order_relaxed))
        sched_yield();
    assert(atomic_load_explicit(&data, memory_order_relaxed) || strcmp(fault, "stale") != 0);
    if (strcmp(fault, "lost_update") == 0)
        ++*counter;
    pthread_join(thread, NULL);
    assert(*counter == 2 || strcmp(fault, "lost_update") != 0);
    return 0;
}
