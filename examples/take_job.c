/* An ordinary pthread program, for mt-sched-cc. Every access is under the mutex, so it has no data
 * race, and yet both threads can go for the last job. */
#include <assert.h>
#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int jobs = 1;

static int jobs_left(void)
{
    pthread_mutex_lock(&mutex);
    int count = jobs;
    pthread_mutex_unlock(&mutex);
    return count;
}

static void take_job(void)
{
    pthread_mutex_lock(&mutex);
    assert(jobs > 0);
    jobs--;
    pthread_mutex_unlock(&mutex);
}

static void *work(void *unused)
{
    if (jobs_left())
        take_job();
    return unused;
}

int main(void)
{
    pthread_t worker;

    pthread_create(&worker, NULL, work, NULL);
    work(NULL);
    return pthread_join(worker, NULL);
}
