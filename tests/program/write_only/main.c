/* A race on a variable that nothing reads. */
#include <pthread.h>

static int unread;

static void *write_it(void *unused)
{
    unread = 1;
    return unused;
}

int main(void)
{
    pthread_t thread;

    pthread_create(&thread, NULL, write_it, NULL);
    unread = 2;
    return pthread_join(thread, NULL);
}
