/* A first-come, first-served lock whose waiters queue their own thread descriptors. It allocates
 * nothing and never spins, and one descriptor serves every lock that its thread takes. */
#include <mt_queue.h>

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct thread {
    struct mt_queue_node node; /* first, so that a node's address is its thread's */
    sem_t turn;
    pthread_t id;
};

struct fair_lock {
    struct mt_queue waiters;
    atomic_uint claims; /* the holder's and the waiters' */
};

/* Every claim is queued before it is counted, and the queue never says "empty" falsely. So when a
 * claim is outstanding there is a thread to pop, with no need to wait for it. */
static void admit_next(struct fair_lock *lock)
{
    struct thread *next = (struct thread *)mt_queue_pop(&lock->waiters);

    sem_post(&next->turn);
}

static void fair_lock(struct fair_lock *lock, struct thread *self)
{
    mt_queue_push(&lock->waiters, &self->node);
    if (atomic_fetch_add(&lock->claims, 1) == 0)
        admit_next(lock); /* usually this thread, unless another had queued and not yet counted */
    while (sem_wait(&self->turn) != 0 && errno == EINTR)
        continue;
}

static void fair_unlock(struct fair_lock *lock)
{
    if (atomic_fetch_sub(&lock->claims, 1) > 1)
        admit_next(lock);
}

enum {
    THREADS = 4,
    TRANSFERS = 2000,
};

/* The descriptors outlive every call on the queues, as the memory rule asks. */
static struct thread threads[THREADS];
static struct account {
    struct fair_lock lock;
    long balance;
} from, to;

static void *transfer(void *self)
{
    for (int i = 0; i < TRANSFERS; i++) {
        fair_lock(&from.lock, self);
        from.balance--;
        fair_lock(&to.lock, self); /* the node left one queue, so it can wait in the other */
        fair_unlock(&from.lock);
        to.balance++;
        fair_unlock(&to.lock);
    }
    return NULL;
}

int main(void)
{
    const long total = (long)THREADS * TRANSFERS;

    mt_queue_init(&from.lock.waiters);
    mt_queue_init(&to.lock.waiters);
    from.balance = total;

    for (struct thread *thread = threads; thread < threads + THREADS; thread++) {
        mt_queue_node_init(&thread->node);
        if (sem_init(&thread->turn, 0, 0) || pthread_create(&thread->id, NULL, transfer, thread)) {
            fputs("fair_lock: cannot start a thread\n", stderr);
            return EXIT_FAILURE;
        }
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i].id, NULL);

    printf("%d threads moved %ld of %ld coins and left %ld\n", THREADS, to.balance, total,
           from.balance);
    return to.balance == total && from.balance == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
