/* Loses an update in some schedules, but only if it is given exactly these arguments. With none
 * it is correct, and with any others it exits with 3. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

static const char *const awkward[] = {"-runs=1", "it's $HOME; *", "", "--"};
static atomic_int total;

static void *add_in_two_steps(void *unused)
{
    atomic_store(&total, atomic_load(&total) + 1);
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t other;

    if (argc > 1 && argc != 1 + sizeof awkward / sizeof *awkward)
        return 3;
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], awkward[i - 1]) != 0)
            return 3;

    pthread_create(&other, NULL, add_in_two_steps, NULL);
    add_in_two_steps(NULL);
    pthread_join(other, NULL);
    assert(argc == 1 || total == 2);
    return 0;
}
