/* Bugs that played no part in setting the default search's constants, as a check on the others.
 * Do not tune to these. */
#include <semaphore.h>
#include <stdatomic.h>

#include "bug.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* ---- Double-checked initialisation that publishes too soon ---- */

static volatile int settings[2], *volatile published;

THREAD(use_settings)
{
    if (!published) {
        pthread_mutex_lock(&lock);
        if (!published) {
            settings[0] = 1;
            published = settings;
            settings[1] = 1;
        }
        pthread_mutex_unlock(&lock);
    }
    assert(published[1]);
}

BUG(early_publication, 1000, "published")
{
    run_crowd(4, use_settings, NULL);
}

/* ---- A cache takes a reference to an object whose count has reached 0 ---- */

static struct session {
    atomic_int references;
    int uses;
} *cached;

static void put_session(struct session *session)
{
    if (--session->references)
        return;
    LOCKED(&lock, cached = NULL);
    free(session);
}

THREAD(look_up)
{
    struct session *session;

    LOCKED(&lock, session = cached; if (session) session->references++);
    if (session)
        put_session(session);
}

BUG(revived_reference, 1000, "free")
{
    struct session *session = cached = calloc(1, sizeof *session);

    session->references = 1;

    pthread_t threads[] = {start(look_up, 0), start(look_up, 1)};
    put_session(session);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
}

/* ---- A sequence lock whose reader does not mind an odd count ---- */

static atomic_int sequence, low, high;

THREAD(write_thrice)
{
    for (int i = 1; i <= 3; i++) {
        sequence++;
        low = i;
        high = i;
        sequence++;
    }
}

THREAD(read_once)
{
    int before, first, second;

    do {
        before = sequence;
        first = low;
        second = high;
    } while (before != sequence);
    assert(first == second);
}

BUG(odd_sequence, 1000, "first == second")
{
    run_pair(write_thrice, read_once);
}

/* ---- A pool counts a job as done when it is taken, and is then torn down ---- */

static sem_t jobs;
static pthread_cond_t drained = PTHREAD_COND_INITIALIZER;
static int waiting_jobs = 6;
static volatile bool is_open = true;

THREAD(serve)
{
    for (;;) {
        sem_wait(&jobs);
        LOCKED(&lock, if (!--waiting_jobs) pthread_cond_signal(&drained));
        assert(is_open);
    }
}

BUG(early_teardown, 1000, "is_open")
{
    sem_init(&jobs, 0, 0);
    for (int i = 0; i < 3; i++)
        start(serve, i);
    for (int i = 0; i < 6; i++)
        sem_post(&jobs);
    LOCKED(&lock, while (waiting_jobs) pthread_cond_wait(&drained, &lock));
    is_open = false;
}

/* ---- Peterson's lock, with its two stores the wrong way round ---- */

static atomic_int wants[2], turn, holders;

THREAD(enter_section)
{
    int other = 1 - (int)index;

    turn = other;
    wants[index] = true;
    while (wants[other] && turn == other)
        continue;
    assert(++holders == 1);
    holders--;
    wants[index] = false;
}

BUG(swapped_stores, 1000, "holders == 1")
{
    run_crowd(2, enter_section, NULL);
}

/* ---- A total is summed one account at a time, and is off only if it misses two transfers ---- */

static int accounts[4];

THREAD(transfer)
{
    LOCKED(&lock, accounts[index]++, accounts[index + 2]--);
}

THREAD(sum_accounts)
{
    int total = 0;

    for (int i = 0; i < 4; i++)
        LOCKED(&lock, total += accounts[i]);
    assert(total > -2);
}

BUG(torn_total, 1000, "total > -2")
{
    run_crowd(2, transfer, sum_accounts);
}
