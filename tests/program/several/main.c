/* Two races, an assertion that one of them breaks, and a deadlock. */
#include <assert.h>
#include <pthread.h>

#include "tally.h"

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
static volatile int hits, misses;

static void *work(void *argument)
{
    int side = argument != NULL;

    tally(&hits);
    misses = side;
    pthread_mutex_lock(&locks[side]);
    pthread_mutex_lock(&locks[!side]);
    pthread_mutex_unlock(&locks[!side]);
    pthread_mutex_unlock(&locks[side]);
    return NULL;
}

int main(void)
{
    pthread_t thread;

    pthread_create(&thread, NULL, work, locks);
    work(NULL);
    pthread_join(thread, NULL);
    assert(hits == 2);
    return 0;
}
