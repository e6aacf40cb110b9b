/* Faults that hide behind wrappers, for the tests of what a report says. The argument picks one. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define KEPT __attribute__((noinline))
#define INLINED static inline __attribute__((always_inline))

struct job {
    long id;
    int state;
};

struct account {
    long number;
    pthread_mutex_t ledger, audit;
    struct job *jobs;
};

static struct {
    pthread_mutex_t lock;
    struct job jobs[2][5];
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER};

static atomic_int ticks, gate, done;
static pthread_t other;

KEPT static void *obtain(size_t size)
{
    return calloc(1, size);
}

KEPT static void discard(void *block)
{
    free(block);
}

KEPT static void grab(pthread_mutex_t *lock)
{
    pthread_mutex_lock(lock);
}

KEPT static void launch(void *(*run)(void *), void *argument)
{
    pthread_create(&other, NULL, run, argument);
}

INLINED void advance(int *state)
{
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): one of the faults */
    ++*state; /* <b>the access</b> */
}

KEPT static void poke(int *state)
{
    advance(state);
}

static void *poke_once(void *state)
{
    poke(state);
    return NULL;
}

/* ---- Races, on each kind of memory ---- */

KEPT static void warm_up(void)
{
    poke(&pool.jobs[0][0].state);
}

KEPT static void poke_under_lock(int *state)
{
    grab(&pool.lock);
    poke(state);
    pthread_mutex_unlock(&pool.lock);
    warm_up(); /* the same line, from another caller */
}

static void global(void)
{
    launch(poke_once, &pool.jobs[1][3].state);
    poke_under_lock(&pool.jobs[1][3].state);
    pthread_join(other, NULL);
}

static void local(void)
{
    struct job mine = {0, 0};

    launch(poke_once, &mine.state);
    poke(&mine.state);
    pthread_join(other, NULL);
}

static struct account *bank;

KEPT static void open_account(void)
{
    bank = obtain(sizeof *bank);
    bank->jobs = obtain(4 * sizeof *bank->jobs);
}

static void heap(void)
{
    open_account();
    for (int i = 0; i < 300000; i++) /* more than a lead-in remembers */
        discard(obtain(1));
    launch(poke_once, &bank->jobs[2].state);
    poke(&bank->jobs[2].state);
    pthread_join(other, NULL);
}

/* ---- Other failures ---- */

static void *close_account(void *unused)
{
    discard(bank->jobs);
    return unused;
}

static void freed(void)
{
    open_account();
    launch(close_account, NULL);
    pthread_join(other, NULL);
    poke(&bank->jobs[1].state);
}

static void alone(void)
{
    open_account();
    close_account(NULL);
    poke(&bank->jobs[1].state);
}

KEPT static void take_both(pthread_mutex_t *first, pthread_mutex_t *second)
{
    grab(first);
    grab(second);
    pthread_mutex_unlock(second);
    pthread_mutex_unlock(first);
}

static void *inspect(void *unused)
{
    take_both(&bank->audit, &bank->ledger);
    return unused;
}

static void deadlock(void)
{
    int secret = 1234;

    open_account();
    launch(inspect, &secret);
    take_both(&bank->ledger, &bank->audit);
    pthread_join(other, NULL);
}

static void crash(void)
{
    launch(poke_once, NULL);
    pthread_join(other, NULL);
}

static void *start_process(void *unused)
{
    if (!fork())
        _exit(0);
    return unused;
}

static void refused(void)
{
    launch(start_process, NULL);
    pthread_join(other, NULL);
}

/* ---- Long executions ---- */

KEPT static void tick(int count)
{
    for (int i = 0; i < count; i++)
        atomic_fetch_add(&ticks, 1);
}

static void *open_gate_midway(void *unused)
{
    tick(50000);
    atomic_store(&gate, 77);
    tick(50000);
    return unused;
}

static void lengthy(void)
{
    launch(open_gate_midway, NULL);
    pthread_join(other, NULL);
    assert(atomic_load(&gate) == 0);
}

static void *compute(void *argument)
{
    static volatile char scratch[2][1024];

    for (int round = 0; round < 40; round++) {
        for (int i = 0; i < 10000; i++)
            scratch[argument != NULL][i % 1024]++;
        tick(3);
    }
    warm_up();
    return NULL;
}

static void laborious(void)
{
    launch(compute, &pool);
    compute(NULL);
    pthread_join(other, NULL);
}

static void *count_for_ever(void *unused)
{
    while (!atomic_load(&done))
        tick(1);
    return unused;
}

static void endless(void)
{
    launch(count_for_ever, NULL);
    pthread_join(other, NULL);
}

static void *wait_unseen(void *unused)
{
    pthread_mutex_lock(&pool.lock);
    for (;;)
        __asm__ volatile("");
    return unused;
}

static void stuck(void)
{
    launch(wait_unseen, NULL);
    pthread_join(other, NULL);
}

static void sound(void)
{
    launch(poke_once, &pool.jobs[0][0].state);
    pthread_join(other, NULL);
}

/* ---- One that needs its input, a variable and a file, all three ---- */

static void demanding(void)
{
    char word[8] = "";
    FILE *file = fopen("wanted", "r");
    bool is_fed = fgets(word, sizeof word, stdin) && strcmp(word, "yes\n") == 0;

    sound();

    const char *mode = getenv("FAULT_MODE");
    /* NOLINTNEXTLINE(clang-analyzer-unix.Stream): the runtime is to close it */
    assert(!(file && is_fed && getenv("FAULT_TOKEN") && mode && strcmp(mode, "it's $on") == 0));
}

int main(int argc, char **argv)
{
#define FAULT(name)                              \
    if (argc > 1 && strcmp(argv[1], #name) == 0) \
    name()

    FAULT(global);
    FAULT(local);
    FAULT(heap);
    FAULT(freed);
    FAULT(alone);
    FAULT(deadlock);
    FAULT(crash);
    FAULT(refused);
    FAULT(lengthy);
    FAULT(laborious);
    FAULT(endless);
    FAULT(stuck);
    FAULT(sound);
    FAULT(demanding);
    return 0;
}
