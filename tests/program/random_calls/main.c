/* Usage: main SEED FILE
 * Three threads make a few random calls that signal, cancel, wait and wake. Each execution adds a
 * line to the file, with what the calls returned and what the signal handlers saw. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    THREADS = 3,
    MOST_CALLS = 3,
    CALLS_IN_A_MIX = 8
};

typedef long call(void);

static struct player {
    pthread_t handle;
    call *calls[MOST_CALLS];
    long results[MOST_CALLS], seen_by_handlers;
} players[THREADS];

static _Thread_local struct player *self;
static pthread_barrier_t start_line;
static atomic_int counter;
static uint32_t word;
static sem_t semaphore;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static int ends[2];
static sigset_t just_usr1;
static const struct timespec moment = {0, 1000000};
static struct timespec deadline;

static void handle_signal(int signal __attribute__((unused)))
{
    self->seen_by_handlers = self->seen_by_handlers * 16 + 1 + counter;
}

/* ---- The calls ---- */

#define CALL(name, result)                 \
    static long name(void)                 \
    {                                      \
        long value = (result);             \
        return value < 0 ? -errno : value; \
    }

#define NEXT (&players[(self - players + 1) % THREADS])

CALL(add, counter++)
CALL(load, counter)
CALL(send_signal, pthread_kill(NEXT->handle, SIGUSR1))
CALL(cancel, NEXT == players ? 0 : pthread_cancel(NEXT->handle))
CALL(test_cancel, (pthread_testcancel(), 0))
CALL(nap, nanosleep(&moment, NULL))
CALL(futex_wait, syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &moment))
CALL(futex_wake, syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1))
CALL(take, sem_timedwait(&semaphore, &deadline))
CALL(try_take, sem_trywait(&semaphore))
CALL(post, sem_post(&semaphore))
CALL(notify, pthread_cond_signal(&cond))
CALL(poll_pipe, poll(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, 1))
CALL(write_pipe, write(ends[1], "", 1))
CALL(take_signal, sigtimedwait(&just_usr1, NULL, &moment))
CALL(wait_on_cond, pthread_cond_timedwait(&cond, &mutex, &deadline))

static void unlock(void *locked)
{
    pthread_mutex_unlock(locked);
}

static long under_lock(call *inner)
{
    volatile long result;

    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(unlock, &mutex);
    result = inner();
    pthread_cleanup_pop(1);
    return result;
}

static long under_mask(call *inner)
{
    pthread_sigmask(SIG_BLOCK, &just_usr1, NULL);

    long result = inner();
    pthread_sigmask(SIG_UNBLOCK, &just_usr1, NULL);
    return result;
}

CALL(locked_add, under_lock(add))
CALL(locked_wait, under_lock(wait_on_cond))
CALL(masked_add, under_mask(add))
CALL(masked_wait, under_mask(take_signal))

/* Calls that have to do with each other. */
static call *const mixes[][CALLS_IN_A_MIX] = {
    {add, load, send_signal, send_signal, futex_wait, futex_wake, locked_add, nap},
    {add, cancel, cancel, take, post, locked_wait, notify, test_cancel},
    {send_signal, cancel, poll_pipe, write_pipe, add, locked_add, try_take, post},
    {send_signal, send_signal, masked_add, masked_wait, add, load, take, post},
    {futex_wait, futex_wake, locked_wait, notify, nap, send_signal, cancel, add},
};

/* ---- The program ---- */

static void deal(unsigned seed)
{
    call *const *mix = mixes[seed % (sizeof mixes / sizeof *mixes)];

    for (int thread = 0; thread < THREADS; thread++)
        for (int i = 1 + (thread == 0) + (rand_r(&seed) % 3 == 0); i--;)
            players[thread].calls[i] = mix[rand_r(&seed) % CALLS_IN_A_MIX];
}

static void *play(void *player)
{
    self = player;
    pthread_barrier_wait(&start_line);
    for (int i = 0; i < MOST_CALLS && self->calls[i]; i++)
        self->results[i] = 1000 + self->calls[i](); /* it stays 0 if the thread is cancelled */
    return NULL;
}

int main(int argc, char **argv)
{
    int file = argc == 3 ? open(argv[2], O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0600) : -1;

    if (file < 0 || pipe(ends) != 0)
        return 1;
    deal((unsigned)strtoul(argv[1], NULL, 10));
    self = players;
    sigaddset(&just_usr1, SIGUSR1);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle_signal}, NULL);
    sem_init(&semaphore, 0, 0);
    pthread_barrier_init(&start_line, NULL, THREADS);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;

    players[0].handle = pthread_self();
    for (int i = 1; i < THREADS; i++)
        pthread_create(&players[i].handle, NULL, play, &players[i]);
    play(players);
    for (int i = 1; i < THREADS; i++)
        pthread_join(players[i].handle, NULL);

    for (const struct player *each = players; each < players + THREADS; each++)
        dprintf(file, "%ld %ld %ld, handlers %lx;%c", each->results[0], each->results[1],
                each->results[2], each->seen_by_handlers,
                each == &players[THREADS - 1] ? '\n' : ' ');
    return 0;
}
