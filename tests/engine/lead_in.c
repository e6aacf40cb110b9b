/* Programs that start no thread, or that do things before they start one. */
#include <locale.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cases.h"

static void filter(void)
{
    for (int c; (c = getchar()) != EOF;)
        putchar(c == 'a' ? 'A' : c);
    exit(7);
}

static int status_of(pid_t child)
{
    int status;

    assert(waitpid(child, &status, 0) == child);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static void children(void)
{
    pid_t parent = getpid(), child;
    int ends[2];
    char letter;

    assert(pipe(ends) == 0);
    child = fork();
    if (!child) {
        assert(getppid() == parent && getpid() != parent && write(ends[1], "x", 1) == 1);
        exit(3);
    }
    assert(read(ends[0], &letter, 1) == 1 && status_of(child) == 3);
    child = fork();
    if (!child)
        abort();
    assert(status_of(child) == -SIGABRT);
    assert(WEXITSTATUS(system("exit 5")) == 5); /* NOLINT(cert-env33-c) */
    execlp("echo", "echo", "replaced", (char *)NULL);
}

static volatile sig_atomic_t caught;

static void catch_signal(int signal)
{
    caught = signal;
}

static void signals(void)
{
    signal(SIGUSR1, catch_signal);
    assert(kill(getpid(), SIGUSR1) == 0 && caught == SIGUSR1);
    raise(SIGTERM);
}

static void shared_counter(void)
{
    atomic_int *count =
        mmap(NULL, sizeof *count, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pid_t child = fork();

    for (int i = 0; i < 200000; i++)
        ++*count;
    assert(!child || (status_of(child) == 0 && *count == 400000));
}

static sigjmp_buf aborted;

static void come_back(int signal)
{
    siglongjmp(aborted, signal);
}

static void death_test(void)
{
    signal(SIGABRT, come_back);
    if (!sigsetjmp(aborted, 1))
        abort();
}

static atomic_int total;

static void *add_in_two_steps(void *unused)
{
    unsigned char pauses;

    assert(getrandom(&pauses, 1, 0) == 1);
    for (pauses %= 8; pauses--;)
        sched_yield();
    total = total + 1;
    return unused;
}

/* Only its second child has a fault, and it stops at the first child that fails. */
static void test_runner(void)
{
    for (int test = 0; test < 3; test++) {
        pid_t child = fork();
        pthread_t other;

        if (child && status_of(child) != 0)
            exit(10 + test);
        if (child)
            continue;
        pthread_create(&other, NULL, add_in_two_steps, NULL);
        add_in_two_steps(NULL);
        pthread_join(other, NULL);
        assert(test != 1 || total == 2);
        exit(0);
    }
}

static void *use_own_locale(void *unused)
{
    uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    return unused;
}

static void own_locale(void)
{
    run_thread(use_own_locale);
    assert(uselocale((locale_t)0) == LC_GLOBAL_LOCALE);
}

static char *volatile block;

static void use_after_free(void)
{
    block = malloc(8);
    free(block);
    *block = 1; /* NOLINT(clang-analyzer-unix.Malloc) */
}

/* Blocks of many sizes, and far more of them than are held back. */
static void churn(void)
{
    char *lowest = malloc(1), *highest = lowest;

    for (size_t i = 0; i < 100000; i++) {
        size_t size = 1 + i * 37 % 9000;

        block = calloc(1, size);
        assert(!block[0] && !block[size - 1]);
        block[0] = block[size - 1] = 1;
        highest = (uintptr_t)block > (uintptr_t)highest ? block : highest;
        free(block);
    }
    assert((uintptr_t)highest - (uintptr_t)lowest < 100 << 20);
    free(lowest);
}

static void churn_and_search(void)
{
    churn();
    begin_search();
}

static void churn_and_use_after_free(void)
{
    churn();
    use_after_free();
}

static void churn_and_overflow(void)
{
    churn();
    block = malloc(4100);
    block[4200] = 1;
}

static void around_a_thread(void)
{
    puts("before");
    begin_search();
    puts("after");
    exit(getchar() == 'q' ? 9 : 0);
}

/* The report must still reach the user, and the replay file the folder that the user was in. */
static void moves_and_redirects(void)
{
    assert(freopen("errors", "w", stderr) && chdir("elsewhere") == 0);
    signal(SIGCHLD, SIG_IGN);
    begin_search();
    assert(access("../errors", F_OK) != 0);
}

static void leaves_a_timer(void)
{
    signal(SIGALRM, catch_signal);
    alarm(1000);
    begin_search();
}

int main(int argc, char **argv)
{
    static const struct named_case cases[] = {NAMED(filter),
                                              NAMED(children),
                                              NAMED(signals),
                                              NAMED(shared_counter),
                                              NAMED(death_test),
                                              NAMED(test_runner),
                                              NAMED(own_locale),
                                              NAMED(use_after_free),
                                              NAMED(around_a_thread),
                                              NAMED(moves_and_redirects),
                                              NAMED(leaves_a_timer),
                                              NAMED(churn_and_search),
                                              NAMED(churn_and_use_after_free),
                                              NAMED(churn_and_overflow)};

    run_named(cases, argv[argc - 1]);
    return 0;
}
