#include "counter.h"

#include <pthread.h>
#include <stdatomic.h>

static atomic_int total;

static void *add(void *in_two_steps)
{
    if (*(bool *)in_two_steps)
        total = total + 1;
    else
        total++;
    return NULL;
}

int count_to_two(bool in_two_steps)
{
    pthread_t other;

    total = 0;
    pthread_create(&other, NULL, add, &in_two_steps);
    add(&in_two_steps);
    pthread_join(other, NULL);
    return total;
}
