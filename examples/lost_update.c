/* An ordinary pthread program, for mt-sched-cc. It has no data race, and yet it can lose a hit. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int hits;

static void *count_hit(void *unused)
{
    hits = hits + 1; /* two atomic operations, where hits++ would be one */
    return unused;
}

int main(void)
{
    pthread_t other;

    pthread_create(&other, NULL, count_hit, NULL);
    count_hit(NULL);
    pthread_join(other, NULL);
    assert(hits == 2);
    return 0;
}
