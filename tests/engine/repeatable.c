/* A failure whose message is all that could differ from one process to the next. */
#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include "cases.h"

static _Thread_local int own;

static void *print_everything(void *unused)
{
    uint64_t drawn[4] = {0};
    int descriptor = open("/dev/urandom", O_RDONLY);
    FILE *device = fopen("/dev/urandom", "r");
    char *copy = strdup("by the library");

    puts("a stream's buffer depends on where the output goes");
    assert(getrandom(drawn, 8, 0) == 8 && getentropy(drawn + 1, 8) == 0);
    assert(read(descriptor, drawn + 2, 8) == 8 && fread(drawn + 3, 8, 1, device) == 1);
    assert(drawn[0] != drawn[1] && drawn[1] != drawn[2] && drawn[2] != drawn[3]);

    void *block = malloc(5000);
    printf("seen: %p %p %p %p %p %d %d", (void *)drawn, block, (void *)copy, (void *)&own,
           mmap(NULL, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), getpid(), descriptor);
    for (int i = 0; i < 4; i++)
        printf(" %llx", (unsigned long long)drawn[i]);
    putchar('\n');
    free(block);
    free(copy);
    return unused;
}

int main(void)
{
    run_thread(print_everything);
    return 1;
}
