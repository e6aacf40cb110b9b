/* The second.* files beside this were recorded from it, each by the rules of its version. Later
 * rules have more steps in it than earlier ones. Change neither. */
#include <assert.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int ends[2], count;
static char text[8];

static void *add(void *unused)
{
    int waiting;

    ioctl(ends[0], FIONREAD, &waiting);
    count += __builtin_memcmp(text, text + 1, (size_t)waiting + 1) == 0;
    return unused;
}

int main(void)
{
    pthread_t thread;

    if (pipe(ends) != 0)
        return 2;
    pthread_create(&thread, NULL, add, NULL);
    add(NULL);
    pthread_join(thread, NULL);
    assert(count == 2);
    return 0;
}
