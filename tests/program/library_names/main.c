/* A racy program that takes for its own names of the C library's that are also plain words. The
 * scheduler must call none of them, as the linker would hand it these. */
#include <pthread.h>
#include <string.h>

#include "count.h"

int access, close, kill, mkdir, open, read, send, stat, write;
pthread_mutex_t forks[2] __asm__("fork"); /* by a label, since gcc would warn */

size_t strlen(const char *s)
{
    return *s != '\0';
}

int main(void)
{
    pthread_t thread;

    pthread_create(&thread, NULL, count, &access);
    count(&access);
    return pthread_join(thread, NULL);
}
