/* What ends with a thread, a key or a mapping. */
#include <sys/mman.h>

#include "case.h"

static _Thread_local int own;
static int *_Atomic shared;

THREAD(publish_own)
{
    shared = &own;
}

CASE(a_thread_local_after_its_thread, "", 1, "use after free")
{
    run_crowd(1, publish_own, NULL);
    *shared = 1;
}

THREAD(write_shared)
{
    *shared = 1;
}

CASE(an_unmap_beside_a_write, "strategy=exhaustive", 1, "data race|signal 11")
{
    pthread_t thread;

    shared = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    pthread_create(&thread, NULL, write_shared, NULL);
    sched_yield();
    munmap(shared, 1);
    pthread_join(thread, NULL);
}

static pthread_key_t key;

THREAD(use_key)
{
    assert(pthread_setspecific(key, &own) == 0);
}

CASE(a_key_deleted_early, "strategy=exhaustive", 1, "pthread_setspecific")
{
    pthread_t thread;

    pthread_key_create(&key, NULL);
    pthread_create(&thread, NULL, use_key, NULL);
    sched_yield();
    pthread_key_delete(key);
    pthread_join(thread, NULL);
}

PASSES(a_locked_mutex_made_anew, "runs=2")
{
    begin_search();
    for (int i = 0; i < 2; i++) {
        pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

        pthread_mutex_lock(&mutex);
    }
}

CASE(a_loop_that_advances_in_the_library, "strategy=exhaustive", 1, "rand_r")
{
    unsigned *seed = calloc(1, sizeof *seed), copy = 0;
    pthread_t thread;
    int tenth = 0;

    for (int i = 0; i < 10; i++)
        tenth = rand_r(&copy);
    pthread_create(&thread, NULL, publish_own, NULL);
    while (!shared)
        assert(rand_r(seed) != tenth);
    pthread_join(thread, NULL);
}

static void say_goodbye(void)
{
    assert(fputs("goodbye", stderr) >= 0);
}

CASE(a_quick_exit, "", 1, "T0 exits with status 3.*goodbye|goodbye.*T0 exits with status 3")
{
    assert(at_quick_exit(say_goodbye) == 0);
    begin_search();
    quick_exit(3);
}
