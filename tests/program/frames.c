/* Local variables that other threads use. */
#include <semaphore.h>
#include <setjmp.h>
#include <stdatomic.h>

#include "case.h"

#define HERE "frames.c:[0-9]+"
#define FRAME __attribute__((noinline)) static void

struct request {
    sem_t done;
    atomic_int answered;
    int question;
};

static struct request *_Atomic posted;
static volatile int answer;
static int rounds = 1;
static enum {
    PROPERLY,
    THEN_READS,
    THEN_STORES,
    BY_A_RELAXED_FLAG
} serves;

THREAD(serve)
{
    for (int i = 0; i < rounds; i++) {
        struct request *request;

        while (!(request = posted))
            continue;
        posted = NULL;
        if (serves == BY_A_RELAXED_FLAG) {
            atomic_store_explicit(&request->answered, 1, memory_order_relaxed);
            continue;
        }
        answer = request->question;
        sem_post(&request->done);
        if (serves == THEN_READS)
            answer = request->question;
        if (serves == THEN_STORES)
            request->answered = 1;
    }
}

FRAME ask(void)
{
    struct request request = {.question = 42};

    sem_init(&request.done, 0, 0);
    posted = &request;
    if (serves != BY_A_RELAXED_FLAG)
        sem_wait(&request.done);
    else
        while (!atomic_load_explicit(&request.answered, memory_order_relaxed))
            continue;
}

THREAD(client)
{
    for (int i = 0; i < rounds; i++)
        ask();
}

CASE(a_read_after_the_post, "", 1, "use after return: .*T1.* that stack")
{
    serves = THEN_READS;
    run_pair(client, serve);
}

CASE(exhaustively, "strategy=exhaustive", 1, "use after return")
{
    a_read_after_the_post();
}

CASE(with_races_off, "races=0", 1, "use after return")
{
    a_read_after_the_post();
}

CASE(an_atomic_store_after_the_post, "strategy=exhaustive", 1, "use after return")
{
    serves = THEN_STORES;
    run_pair(client, serve);
}

PASSES(a_slot_used_again, "runs=500")
{
    rounds = 3;
    run_pair(client, serve);
}

PASSES(used_again_with_races_off, "runs=500:races=0")
{
    a_slot_used_again();
}

PASSES(a_store_that_was_seen_is_over, "runs=500")
{
    serves = BY_A_RELAXED_FLAG;
    run_pair(client, serve);
}

/* ---- Uses that are ordered after the end ---- */

static int *volatile leaked;
static sem_t turn, back;

__attribute__((noinline)) static void publish(int *variable)
{
    leaked = variable;
}

FRAME leak(void)
{
    int variables[64] = {0};

    publish(variables);
}

THREAD(leak_and_end)
{
    leak();
}

CASE(a_stack_that_has_ended, "", 1, "T0 uses .* at " HERE ", but that stack ended with T1")
{
    run_crowd(1, leak_and_end, NULL);
    answer = *leaked;
}

THREAD(use_later)
{
    sem_wait(&turn);
    answer = *leaked;
    sem_post(&back);
}

THREAD(leak_and_wait)
{
    leak();
    sem_post(&turn);
    sem_wait(&back);
}

static void run_with_turns(void *(*owner)(void *))
{
    sem_init(&turn, 0, 0);
    sem_init(&back, 0, 0);
    run_pair(owner, use_later);
}

CASE(a_frame_that_has_returned, "", 1, "T1 gave up that stack frame after step . *, by the return")
{
    run_with_turns(leak_and_wait);
}

/* ---- Other ways for a frame to end, or to last ---- */

THREAD(exit_under_a_user)
{
    int variable = 0;

    publish(&variable);
    sem_post(&turn);
    pthread_exit(NULL);
}

CASE(a_thread_that_exits, "", 1, "use after return")
{
    run_with_turns(exit_under_a_user);
}

FRAME call_something(void)
{
    sem_post(&turn);
}

THREAD(share_an_array_of_any_size)
{
    int variables[rounds + 100];

    variables[0] = 0;
    publish(variables);
    call_something();
    sem_wait(&back);
}

PASSES(an_array_of_variable_length, "runs=200")
{
    run_with_turns(share_an_array_of_any_size);
}

static jmp_buf target;

FRAME jump(void)
{
    longjmp(target, 1);
}

THREAD(share_across_a_jump)
{
    int variable = 0;

    publish(&variable);
    sem_post(&turn);
    if (!setjmp(target))
        jump();
    sem_wait(&back);
}

PASSES(a_long_jump, "runs=200")
{
    run_with_turns(share_across_a_jump);
}

struct meeting {
    pthread_barrier_t barrier;
    pthread_mutex_t mutex;
    pthread_cond_t cond;
    bool is_over;
};

static void *attend(void *argument)
{
    struct meeting *meeting = argument;

    pthread_barrier_wait(&meeting->barrier);
    pthread_mutex_lock(&meeting->mutex);
    meeting->is_over = true;
    pthread_cond_signal(&meeting->cond);
    pthread_mutex_unlock(&meeting->mutex);
    return NULL;
}

FRAME meet(pthread_t *thread)
{
    struct meeting meeting = {.mutex = PTHREAD_MUTEX_INITIALIZER, .cond = PTHREAD_COND_INITIALIZER};

    pthread_barrier_init(&meeting.barrier, NULL, 2);
    pthread_create(thread, NULL, attend, &meeting);
    pthread_barrier_wait(&meeting.barrier);
    pthread_mutex_lock(&meeting.mutex);
    while (!meeting.is_over)
        pthread_cond_wait(&meeting.cond, &meeting.mutex);
    pthread_mutex_unlock(&meeting.mutex);
}

PASSES(locks_that_end_with_their_frame, "runs=500")
{
    pthread_t threads[2];

    meet(&threads[0]);
    meet(&threads[1]);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
}
