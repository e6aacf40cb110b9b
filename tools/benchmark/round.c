/* Usage: SUBJECT                                        lists its workloads
 *        SUBJECT WORKLOAD THREADS MILLISECONDS [timed]  runs a round and prints it as JSON */
#define _GNU_SOURCE
#include "tools/benchmark/round.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/benchmark/cores.h"

struct thread {
    pthread_t handle;
    struct worker worker;
    uint64_t operations;
    struct latency latency;
} OWN_CACHE_LINE;

struct stop_flag stop;

static const struct workload *workload;
static pthread_barrier_t ready, go;

_Noreturn void give_up(const char *problem, const char *detail)
{
    fprintf(stderr, "%s: %s\n", problem, detail);
    exit(EXIT_FAILURE);
}

static int positive(const char *text)
{
    char *end;
    long value = strtol(text, &end, 10);

    if (*end || value < 1 || value > 1000000)
        give_up("not a number from 1 to 1000000", text);
    return (int)value;
}

static void *thread_main(void *arg)
{
    struct thread *self = arg;

    take_own_core(self->worker.id, self->worker.threads);
    pthread_barrier_wait(&ready);
    pthread_barrier_wait(&go);
    self->operations = workload->run(self->worker);
    return NULL;
}

static struct thread *start_threads(int count, bool timed)
{
    struct thread *threads = aligned_alloc(64, (size_t)count * sizeof(*threads));

    if (!threads)
        give_up("cannot start the threads", "out of memory");
    pthread_barrier_init(&ready, NULL, (unsigned)count + 1);
    pthread_barrier_init(&go, NULL, (unsigned)count + 1);
    for (int i = 0; i < count; i++) {
        int error;

        threads[i] = (struct thread){.worker = {i, count, timed ? &threads[i].latency : NULL}};
        error = pthread_create(&threads[i].handle, NULL, thread_main, &threads[i]);
        if (error)
            give_up("cannot start the threads", strerror(error));
    }
    pthread_barrier_wait(&ready);
    return threads;
}

/* Prints the members of the JSON object that come from the threads. */
static void report(const struct thread *threads, int count)
{
    static struct latency latency;
    uint64_t total = 0, fewest = UINT64_MAX, most = 0;
    const char *fault;

    for (const struct thread *thread = threads; thread < threads + count; thread++) {
        total += thread->operations;
        fewest = thread->operations < fewest ? thread->operations : fewest;
        most = thread->operations > most ? thread->operations : most;
        latency_merge(&latency, &thread->latency);
    }
    fault = workload->check ? workload->check(total) : NULL;
    if (fault)
        give_up(workload->name, fault);
    printf("\"operations\": %" PRIu64 ", \"fewest\": %" PRIu64 ", \"most\": %" PRIu64
           ", \"p999_ns\": %" PRIu64 ", \"worst_ns\": %" PRIu64 ", \"stalled_ns\": %" PRIu64,
           total, fewest, most, latency_p999(&latency), latency.worst, latency.stalled);
}

static void run_round(int count, long milliseconds, bool timed)
{
    struct timespec length = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    struct thread *threads;
    uint64_t wall, cpu, idle, trip = count > 1 ? round_trip_ns() : 0;

    if (workload->set_up)
        workload->set_up(count);
    threads = start_threads(count, timed);
    idle = idle_ns();
    cpu = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
    wall = now_ns();
    pthread_barrier_wait(&go);
    nanosleep(&length, NULL);
    atomic_store(&stop.raised, true);
    /* Calls under way are counted, so the time that they take to finish is too. */
    for (int i = 0; i < count; i++)
        pthread_join(threads[i].handle, NULL);
    wall = now_ns() - wall;
    cpu = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - cpu;
    idle = idle_ns() - idle;
    printf("{\"wall_ns\": %" PRIu64 ", \"cpu_ns\": %" PRIu64 ", \"idle_ns\": %" PRIu64 ", ", wall,
           cpu, idle);
    printf("\"trip_before_ns\": %" PRIu64 ", \"trip_after_ns\": %" PRIu64 ", ", trip,
           count > 1 ? round_trip_ns() : 0);
    report(threads, count);
    puts("}");
    free(threads);
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        for (workload = workloads; workload->name; workload++)
            puts(workload->name);
        return EXIT_SUCCESS;
    }
    if (argc != 4 && (argc != 5 || strcmp(argv[4], "timed") != 0))
        give_up("usage", "SUBJECT [WORKLOAD THREADS MILLISECONDS [timed]]");
    for (workload = workloads; workload->name; workload++) {
        if (strcmp(workload->name, argv[1]) == 0) {
            run_round(positive(argv[2]), positive(argv[3]), argc == 5);
            return EXIT_SUCCESS;
        }
    }
    give_up("no such workload", argv[1]);
}
