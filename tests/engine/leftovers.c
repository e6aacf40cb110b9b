/* Each case checks that some state is as it was at the pause, and then changes it. */
#define _GNU_SOURCE
#include <ctype.h>
#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wchar.h>

#include "cases.h"

static char **arguments;

static void *map(int sharing)
{
    return mmap(NULL, 8192, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
}

/* ---- What is put back within the process ---- */

static void statics(void)
{
    static int given = 7, zeroed;

    begin_search();
    assert(given++ == 7 && zeroed++ == 0);
}

/* Which page is written depends on the schedule, so new ones keep turning up. */
static char wide[64][4096];
static _Atomic unsigned turns;

static void *take_turns(void *weight)
{
    for (int i = 0; i < 3; i++)
        turns = 2 * turns + !!weight;
    return NULL;
}

static void rarely_written_pages(void)
{
    pthread_t other;

    pthread_create(&other, NULL, take_turns, wide);
    take_turns(NULL);
    pthread_join(other, NULL);
    assert(wide[turns % 64][9]++ == 0);
}

static void written_by_the_kernel(void)
{
    begin_search();
    assert(!wide[20][0] && getcwd(wide[20], sizeof wide[20]));
}

static void heap(void)
{
    int *early = calloc(1, sizeof *early);

    begin_search();

    int *late = calloc(1 << 20, sizeof *late);
    assert((*early)++ == 0 && late[1 << 19]++ == 0);
    free(early);
    free(late);
}

static _Thread_local int own = 3;

static void *change_own(void *unused)
{
    assert(own++ == 3 && toupper('a') == 'A');
    return unused;
}

static void thread_locals(void)
{
    run_thread(change_own);
    run_thread(change_own);
    change_own(NULL);
}

static void keys(void)
{
    pthread_key_t key;

    pthread_key_create(&key, NULL);
    begin_search();
    assert(!pthread_getspecific(key) && pthread_setspecific(key, &own) == 0);
}

static void streams(void)
{
    FILE *early = fopen("letters", "r");

    assert(early && fgetc(early) == 'a');
    begin_search();
    assert(fgetc(early) == 'b' && getchar() == 'a' && fopen("letters", "r"));
    while (fgetc(early) != EOF || getchar() != EOF)
        continue;
    assert(fwide(stdout, 0) == 0 && puts("output") > 0);
}

static void descriptors(void)
{
    int early = open("letters", O_RDONLY);
    char letter;

    begin_search();
    assert(read(early, &letter, 1) == 1 && letter == 'a');
    assert(open("letters", O_RDONLY) == early + 1);
}

static void mappings(void)
{
    char *private = map(MAP_PRIVATE), *shared = map(MAP_SHARED);

    begin_search();

    char *kept = map(MAP_PRIVATE), *dropped = map(MAP_SHARED);
    assert((*private)++ == 0 && (*shared)++ == 0 && (*kept)++ == 0 && (*dropped)++ == 0);
    assert(mprotect(kept, 4096, PROT_NONE) == 0 && munmap(dropped, 8192) == 0);
}

static void mapped_files(void)
{
    int file = memfd_create("mapped", 0);

    assert(ftruncate(file, 1) == 0);

    /* Both reach past its end. */
    char *shared = mmap(NULL, 1 << 20, PROT_READ, MAP_SHARED, file, 0);
    char *private = mmap(NULL, 1 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    assert(mprotect(shared, 1 << 20, PROT_READ | PROT_WRITE) == 0);
    begin_search();
    assert((*private)++ == 0 && (*shared)++ == 0);
}

static void duplicates(void)
{
    int first = open("letters", O_RDONLY), second = dup(first);
    char letters[2];

    begin_search();
    assert(read(first, letters, 1) == 1 && read(second, letters + 1, 1) == 1 && letters[1] == 'b');
}

static void environment_and_arguments(void)
{
    begin_search();
    assert(!getenv("ADDED") && strcmp(getenv("GIVEN"), "1") == 0 && arguments[1][0] == 'e');
    setenv("GIVEN", "2", 1);
    setenv("ADDED", "1", 1);
    arguments[1][0] = '?';
    arguments[1] = NULL;
}

static void count_exit(void)
{
    static int calls;

    assert(++calls <= 2);
}

static void exit_handlers(void)
{
    atexit(count_exit);
    begin_search();
    atexit(count_exit);
}

static void library_state(void)
{
    unsigned short seed[3] = {0};
    long first = jrand48(seed);

    seed48((unsigned short[3]){0});
    begin_search();
    assert(mrand48() == first && rand() == 1804289383); /* NOLINT(cert-msc30-c,cert-msc50-cpp) */
}

static void masks_and_rounding(void)
{
    sigset_t one, before;

    begin_search();
    sigemptyset(&one);
    sigaddset(&one, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &one, &before);
    assert(!sigismember(&before, SIGUSR1) && fegetround() == FE_TONEAREST);
    fesetround(FE_UPWARD);
}

/* ---- What takes a fork ---- */

static void locale(void)
{
    begin_search();
    assert(MB_CUR_MAX == 1 && setlocale(LC_ALL, "C.UTF-8") && MB_CUR_MAX > 1);
}

static void folder(void)
{
    begin_search();
    assert(access("letters", R_OK) == 0 && chdir("/") == 0);
}

static void file_mode(void)
{
    umask(022);
    begin_search();
    assert(umask(077) == 022);
}

static void handlers(void)
{
    begin_search();
    assert(signal(SIGUSR2, SIG_IGN) == SIG_DFL);
}

static void limits(void)
{
    struct rlimit limit;

    begin_search();
    assert(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur != 99);
    limit.rlim_cur = 99;
    assert(setrlimit(RLIMIT_NOFILE, &limit) == 0);
}

static void early_descriptor_closed(void)
{
    int early = open("letters", O_RDONLY);

    begin_search();
    assert(close(early) == 0);
}

static void early_mapping_dropped(void)
{
    char *early = map(MAP_PRIVATE);

    begin_search();
    assert(!*early && munmap(early, 8192) == 0);
}

static void mapping_of_its_own_choice(void)
{
    void *place = (void *)0x10000000;

    begin_search();
    assert(mmap(place, 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) ==
           place);
}

/* Jobs must not do this at the same time. */
static void scratch_file(void)
{
    begin_search();
    assert(fopen("scratch", "wx"));
    for (int i = 0; i < 2000; i++)
        assert(access("scratch", F_OK) == 0);
    assert(unlink("scratch") == 0);
}

static void with_signals_blocked(void)
{
    sigset_t all;

    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    folder();
}

/* ---- What nothing puts back ---- */

static void new_file(void)
{
    begin_search();
    assert(fopen("left behind", "wx"));
}

static void file_of_the_lead_in(void)
{
    assert(fopen("prepared", "w"));
    begin_search();
    assert(unlink("prepared") == 0);
}

int main(int argc, char **argv)
{
    static const struct named_case cases[] = {NAMED(statics),
                                              NAMED(rarely_written_pages),
                                              NAMED(written_by_the_kernel),
                                              NAMED(heap),
                                              NAMED(thread_locals),
                                              NAMED(keys),
                                              NAMED(streams),
                                              NAMED(descriptors),
                                              NAMED(mappings),
                                              NAMED(mapped_files),
                                              NAMED(duplicates),
                                              NAMED(mapping_of_its_own_choice),
                                              NAMED(scratch_file),
                                              NAMED(environment_and_arguments),
                                              NAMED(exit_handlers),
                                              NAMED(library_state),
                                              NAMED(masks_and_rounding),
                                              NAMED(locale),
                                              NAMED(folder),
                                              NAMED(file_mode),
                                              NAMED(handlers),
                                              NAMED(limits),
                                              NAMED(early_descriptor_closed),
                                              NAMED(early_mapping_dropped),
                                              NAMED(with_signals_blocked),
                                              NAMED(new_file),
                                              NAMED(file_of_the_lead_in)};

    arguments = argv;
    run_named(cases, argv[argc - 1]);
    return 0;
}
