#define _GNU_SOURCE
#include "tools/benchmark/cores.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/benchmark/round.h"

enum {
    TRIPS = 200,
    BATCHES = 8, /* of which the fastest counts: the others may have been interrupted */
};

static atomic_uint ball OWN_CACHE_LINE;

void take_own_core(int id, int threads)
{
    cpu_set_t allowed, own;

    if (sched_getaffinity(0, sizeof(allowed), &allowed) || threads == 1 ||
        threads > CPU_COUNT(&allowed))
        return;
    CPU_ZERO(&own);
    for (int cpu = 0; id >= 0; cpu++) {
        if (CPU_ISSET(cpu, &allowed) && id-- == 0)
            CPU_SET(cpu, &own);
    }
    sched_setaffinity(0, sizeof(own), &own);
}

struct player {
    pthread_t handle;
    unsigned id;
    uint64_t fastest;
};

static void *play(void *arg)
{
    struct player *self = arg;
    unsigned mine = self->id;

    take_own_core((int)self->id, 2);
    for (int batch = 0; batch < BATCHES; batch++) {
        uint64_t took = now_ns();

        for (int trip = 0; trip < TRIPS; trip++, mine += 2) {
            while (atomic_load_explicit(&ball, memory_order_relaxed) != mine)
                continue;
            atomic_store_explicit(&ball, mine + 1, memory_order_relaxed);
        }
        took = now_ns() - took;
        self->fastest = took < self->fastest ? took : self->fastest;
    }
    return NULL;
}

uint64_t round_trip_ns(void)
{
    struct player players[2] = {{.id = 0, .fastest = UINT64_MAX}, {.id = 1, .fastest = UINT64_MAX}};
    cpu_set_t allowed;

    if (sched_getaffinity(0, sizeof(allowed), &allowed) || CPU_COUNT(&allowed) < 2)
        return 0;
    ball = 0;
    for (int i = 0; i < 2; i++) {
        if (pthread_create(&players[i].handle, NULL, play, &players[i]))
            give_up("cannot measure the cores", "no thread");
    }
    for (int i = 0; i < 2; i++)
        pthread_join(players[i].handle, NULL);
    return players[0].fastest / TRIPS;
}

uint64_t idle_ns(void)
{
    FILE *file = fopen("/proc/uptime", "r");
    char line[64] = "";

    if (!file)
        return 0;
    const char *second = fgets(line, sizeof(line), file) ? strchr(line, ' ') : NULL;
    fclose(file);
    return second ? (uint64_t)(strtod(second, NULL) * 1e9) : 0;
}
