/* Three threads each append an element to a list and pop one. This is built both as an ordinary
 * program and as a scenario. With MEGABYTES the program also has that much state, of which an
 * execution touches little. */
#include <assert.h>
#include <mt_list.h>
#include <mt_sched.h>
#include <pthread.h>
#include <string.h>

#ifndef MEGABYTES
#define MEGABYTES 0
#endif

enum {
    THREADS = 3
};

static struct mt_list head, elements[THREADS];
static char state[THREADS][1 + MEGABYTES * (1 << 20) / THREADS];

static void append_and_pop(void *element)
{
    mt_list_append(&head, element);
    state[(struct mt_list *)element - elements][0]++;

    struct mt_list *popped = mt_list_pop(&head);
    assert(popped);
}

#ifdef SCENARIO
void mt_sched_scenario(void)
{
    int threads[THREADS];

    mt_list_init(&head);
    for (int i = 0; i < THREADS; i++)
        threads[i] = mt_sched_spawn(append_and_pop, mt_list_init(&elements[i]));
    for (int i = 0; i < THREADS; i++)
        mt_sched_join(threads[i]);
}
#else
static void *run(void *element)
{
    append_and_pop(element);
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];

    memset(state, 1, sizeof state);
    mt_list_init(&head);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, run, mt_list_init(&elements[i]));
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
#endif
