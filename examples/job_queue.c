/* A job queue on real threads. Producers append, consumers pop, and spent jobs go back through a
 * second list, which bounds the queue. Usage: job_queue [JOBS_PER_PRODUCER] */
#include <mt_list.h>

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    PAIRS = 4,
    POOL = 1024
};

struct job {
    long value; /* plain: the list orders the producer's write before the consumer's read */
    struct mt_list link;
};

static struct mt_list pending = MT_LIST_HEAD_INIT(pending);
static struct mt_list spare = MT_LIST_HEAD_INIT(spare);
static long jobs_each = 2000000;

static struct job *take(struct mt_list *list)
{
    struct job *job;

    while (!(job = MT_LIST_POP(list, struct job *, link)))
        sched_yield();
    return job;
}

static void *produce(void *unused)
{
    for (long value = 1; value <= jobs_each; value++) {
        struct job *job = take(&spare);

        job->value = value;
        mt_list_append(&pending, &job->link);
    }
    return unused;
}

static void *consume(void *result)
{
    long long sum = 0;

    for (long i = 0; i < jobs_each; i++) {
        struct job *job = take(&pending);

        sum += job->value;
        mt_list_append(&spare, &job->link);
    }
    *(long long *)result = sum;
    return NULL;
}

static double seconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
    static struct job pool[POOL];
    pthread_t producers[PAIRS], consumers[PAIRS];
    long long sums[PAIRS], total = 0;
    char *rest = NULL;

    if (argc > 1)
        jobs_each = strtol(argv[1], &rest, 10);
    if (argc > 2 || (rest && *rest) || jobs_each < 1 || jobs_each > 1000000000) {
        fputs("usage: job_queue [JOBS_PER_PRODUCER], from 1 to 1000000000\n", stderr);
        return 2;
    }
    for (int i = 0; i < POOL; i++)
        mt_list_append(&spare, &pool[i].link);

    double start = seconds();
    for (int i = 0; i < PAIRS; i++) {
        if (pthread_create(&producers[i], NULL, produce, NULL) ||
            pthread_create(&consumers[i], NULL, consume, &sums[i])) {
            fputs("job_queue: cannot start a thread\n", stderr);
            return 2;
        }
    }
    for (int i = 0; i < PAIRS; i++) {
        pthread_join(producers[i], NULL);
        pthread_join(consumers[i], NULL);
        total += sums[i];
    }
    double elapsed = seconds() - start;

    long long jobs = (long long)PAIRS * jobs_each;
    if (total != jobs * (jobs_each + 1) / 2) {
        fputs("job_queue: a job was lost or done twice\n", stderr);
        return 1;
    }
    printf("%d producers passed %lld jobs to %d consumers: %.1f million a second, none lost\n",
           PAIRS, jobs, PAIRS, (double)jobs / elapsed / 1e6);
    return 0;
}
