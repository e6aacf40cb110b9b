/* More threads in all than may be alive at once. */
#include <semaphore.h>

#include "cases.h"

enum {
    MANY = 700
};

static _Thread_local int own;
static pthread_key_t key;
static int total;
static sem_t done;

static void *add(void *unused)
{
    assert(own++ == 0 && !pthread_getspecific(key) && pthread_setspecific(key, &total) == 0);
    total++;
    return unused;
}

static void *add_and_exit(void *unused)
{
    pthread_exit(add(unused));
}

static void in_turn(void)
{
    for (int i = 0; i < MANY; i++)
        run_thread(i % 2 ? add : add_and_exit);
    assert(total == MANY);
}

static void then_a_race(void)
{
    pthread_t threads[2];

    in_turn();
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, add, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
}

static void *post(void *result)
{
    sem_post(&done);
    return result;
}

static void joined_late(void)
{
    static pthread_t threads[MANY];
    static char marks[MANY];
    void *result;

    for (int i = 0; i < MANY; i++) {
        pthread_create(&threads[i], NULL, post, marks + i);
        sem_wait(&done);
    }
    for (int i = 0; i < MANY; i++)
        assert(pthread_join(threads[i], &result) == 0 && result == marks + i);
}

static void *await(void *unused)
{
    sem_wait(&done);
    return unused;
}

static void at_once(void)
{
    pthread_t thread;

    for (int i = 0; i < MANY; i++)
        pthread_create(&thread, NULL, await, NULL);
}

int main(int argc, char **argv)
{
    static const struct named_case cases[] = {NAMED(in_turn), NAMED(then_a_race),
                                              NAMED(joined_late), NAMED(at_once)};

    pthread_key_create(&key, NULL);
    sem_init(&done, 0, 0);
    run_named(cases, argv[argc - 1]);
    return 0;
}
