/* GLib's thread pool. Its locks are precompiled, from atomic instructions and futexes. */
#include <glib.h>

#include "planted.h"

static GMutex mutex;
static int sum;

static void add(gpointer job, gpointer total)
{
    int *number = job;

    if (is_planted("no_lock")) {
        *(int *)total += *number;
    } else {
        g_mutex_lock(&mutex);
        *(int *)total += *number;
        g_mutex_unlock(&mutex);
    }
    g_free(number);
}

int main(int argc, char **argv)
{
    plant(argc, argv);

    GThreadPool *pool = g_thread_pool_new(add, &sum, 2, FALSE, NULL);
    for (int i = 1; i <= 3; i++) {
        int *number = g_new(int, 1);

        *number = i;
        g_thread_pool_push(pool, number, NULL);
    }
    g_thread_pool_free(pool, is_planted("drop_the_queue"), TRUE);
    assert(sum == 6);
    return 0;
}
