/* Tells the current versions of two calls from their oldest. */
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <spawn.h>
#include <time.h>
#include <unistd.h>

/* The oldest posix_spawn gives such a file to a shell. An execution may not spawn at all. */
__attribute__((constructor)) static void spawn_what_is_no_program(void)
{
    char name[] = "./no_program";
    char *arguments[] = {name, NULL};
    pid_t child;
    int error = posix_spawn(&child, name, NULL, NULL, arguments, environ);

    assert(error == ENOEXEC);
}

int main(void)
{
    pthread_condattr_t monotonic;
    pthread_cond_t cond;

    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    return pthread_cond_init(&cond, &monotonic);
}
