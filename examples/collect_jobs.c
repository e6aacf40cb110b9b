/* Each worker scans a shared list, moves up to 50 of the jobs that it may run to a private list,
 * and runs them with nothing locked. A job is on one list at a time, so they share its pointers. */
#include <mt_list.h>

#include <pthread.h>
#include <stdio.h>
#include <sys/queue.h>

enum {
    WORKERS = 3,
    JOBS = 700,
    BATCH = 50
};

struct job {
    union {
        struct mt_list shared;
        TAILQ_ENTRY(job) local;
    };
    unsigned allowed; /* one bit for each worker that may run it */
    unsigned ran_on;
    int runs;
};

TAILQ_HEAD(batch, job);

static struct mt_list backlog = MT_LIST_HEAD_INIT(backlog);

static int collect(struct batch *batch, unsigned my_bit)
{
    struct job *job;
    struct mt_list back;
    int taken = 0;

    TAILQ_INIT(batch);
    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &backlog, shared, back) {
        if (job->allowed & my_bit) {
            TAILQ_INSERT_TAIL(batch, job, local);
            job = NULL; /* removed: the scan closes the gap, and leaves the job's pointers to us */
            if (++taken == BATCH)
                break;
        }
    }
    return taken;
}

static void *work(void *argument)
{
    unsigned my_bit = *(unsigned *)argument;
    struct batch batch;

    while (collect(&batch, my_bit) > 0) {
        for (struct job *job = TAILQ_FIRST(&batch); job; job = TAILQ_NEXT(job, local)) {
            job->ran_on = my_bit;
            job->runs++;
        }
    }
    return NULL;
}

int main(void)
{
    static struct job jobs[JOBS];
    pthread_t threads[WORKERS];
    unsigned bits[WORKERS];
    int right = 0;

    for (unsigned i = 0; i < JOBS; i++) {
        jobs[i].allowed = 1 + i % ((1U << WORKERS) - 1);
        mt_list_append(&backlog, &jobs[i].shared);
    }
    for (int i = 0; i < WORKERS; i++) {
        bits[i] = 1U << i;
        if (pthread_create(&threads[i], NULL, work, &bits[i]))
            return 2;
    }
    for (int i = 0; i < WORKERS; i++)
        pthread_join(threads[i], NULL);

    for (int i = 0; i < JOBS; i++)
        right += jobs[i].runs == 1 && (jobs[i].ran_on & jobs[i].allowed);
    printf("%d of %d jobs ran once, on a worker that they allow\n", right, JOBS);
    return right != JOBS;
}
