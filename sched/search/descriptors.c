#include "sched/search/descriptors.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "sched/base/libc.h"

enum {
    MOST_DESCRIPTORS = 1024,
    KEPT_ASIDE = 16
};

static struct descriptor_bounds bounds;
static struct stat outputs[2];
static int users_error = -1, programs_error = -1;
static int users_folder = -1, programs_folder = -1; /* the current one */

static enum role {
    CLOSED,
    SHARED, /* a pipe, say, which no execution may use */
    OUTPUT,
    REWOUND
} __attribute__((packed)) roles[MOST_DESCRIPTORS];
static off_t positions[MOST_DESCRIPTORS];
static int originals[MOST_DESCRIPTORS]; /* of which each is a duplicate, or else itself */
static bool is_cut_back[MOST_DESCRIPTORS];
static bool may_overwrite;

static bool has_cut_input;

bool mt_sched_has_cut_input(void)
{
    return has_cut_input;
}

int mt_sched_move_aside(int descriptor)
{
    int moved = REAL(fcntl)(descriptor, F_DUPFD_CLOEXEC, bounds.first_aside);

    REAL(close)(descriptor);
    return moved;
}

void mt_sched_give_up_descriptor(int descriptor)
{
    bounds.renewed |= descriptor < 32 ? 1U << descriptor : 0;
    REAL(close)(descriptor);
}

/* Puts a new descriptor in the place of another, and closes the new one. */
static void replace(int descriptor, int with)
{
    int flags = REAL(fcntl)(descriptor, F_GETFD);

    if (with < 0 || with == descriptor)
        return;
    REAL(dup3)(with, descriptor, flags > 0 ? O_CLOEXEC : 0);
    REAL(close)(with);
}

static int open_current_folder(void)
{
    return mt_sched_move_aside(REAL(open)(".", O_PATH));
}

void mt_sched_descriptors_start(void)
{
    struct rlimit limit = {MOST_DESCRIPTORS};

    REAL(getrlimit)(RLIMIT_NOFILE, &limit);
    bounds.first_aside =
        (int)(limit.rlim_cur < MOST_DESCRIPTORS ? limit.rlim_cur : MOST_DESCRIPTORS) - KEPT_ASIDE;
    REAL(fstat)(STDOUT_FILENO, &outputs[0]);
    REAL(fstat)(STDERR_FILENO, &outputs[1]);
    users_folder = open_current_folder();
    users_error = mt_sched_move_aside(REAL(dup)(STDERR_FILENO));
}

static enum role role_of(int descriptor)
{
    struct stat file;

    if (REAL(fstat)(descriptor, &file) != 0)
        return CLOSED;
    for (unsigned i = 0; i < 2 && descriptor != STDIN_FILENO; i++)
        if (file.st_dev == outputs[i].st_dev && file.st_ino == outputs[i].st_ino)
            return OUTPUT;
    return S_ISREG(file.st_mode) || S_ISDIR(file.st_mode) ? REWOUND : SHARED;
}

/* Duplicates share their position, so moving one shows the other. */
static int original_of(int descriptor)
{
    int original = descriptor;

    REAL(lseek)(descriptor, positions[descriptor] + 1, SEEK_SET);
    for (int other = descriptor - 1; other >= 0; other--)
        if (roles[other] == REWOUND && REAL(lseek)(other, 0, SEEK_CUR) != positions[other])
            original = other;
    REAL(lseek)(descriptor, positions[descriptor], SEEK_SET);
    return original;
}

static void note_file(int descriptor)
{
    int flags = REAL(fcntl)(descriptor, F_GETFL);
    bool overwrites = (flags & O_ACCMODE) != O_RDONLY && !(flags & O_APPEND);
    struct stat file;

    positions[descriptor] = REAL(lseek)(descriptor, 0, SEEK_CUR);
    originals[descriptor] = original_of(descriptor);
    may_overwrite |= overwrites;

    /* A test runner reads its child's results from such a file, and would trip over the tail of an
     * execution that wrote more than the last. One with a name may have other users. */
    is_cut_back[descriptor] = overwrites && REAL(fstat)(descriptor, &file) == 0 && !file.st_nlink &&
                              file.st_size == positions[descriptor];
}

bool mt_sched_may_overwrite_files(void)
{
    return may_overwrite;
}

void mt_sched_descriptors_pause(void)
{
    /* Every execution must read the same, so input that cannot be read twice ends here. */
    struct stat input;
    has_cut_input = role_of(STDIN_FILENO) == SHARED && !feof(stdin) &&
                    REAL(fstat)(STDIN_FILENO, &input) == 0 && input.st_rdev != makedev(1, 3);
    if (role_of(STDIN_FILENO) == SHARED)
        replace(STDIN_FILENO, REAL(open)("/dev/null", O_RDONLY));

    bounds.first_new = STDERR_FILENO + 1;
    for (int descriptor = 0; descriptor < bounds.first_aside; descriptor++) {
        roles[descriptor] = role_of(descriptor);
        if (roles[descriptor] == REWOUND)
            note_file(descriptor);
        if (roles[descriptor] != CLOSED && descriptor > STDERR_FILENO)
            bounds.first_new = descriptor + 1;
    }
    programs_error = mt_sched_move_aside(REAL(dup)(STDERR_FILENO));
    programs_folder = open_current_folder();
    REAL(dup2)(users_error, STDERR_FILENO);
    (void)!REAL(fchdir)(users_folder);
}

/* A forked process shares its position in a file with its parent, and so with other workers. */
static void reopen(int descriptor)
{
    char path[32];

    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    replace(descriptor,
            REAL(open)(path, REAL(fcntl)(descriptor, F_GETFL) & (O_ACCMODE | O_APPEND)));
    REAL(lseek)(descriptor, positions[descriptor], SEEK_SET);
}

struct descriptor_bounds mt_sched_descriptors_resume(int output)
{
    output = mt_sched_move_aside(output);
    REAL(dup2)(programs_error, STDERR_FILENO);
    (void)!REAL(fchdir)(programs_folder);
    for (int descriptor = 0; descriptor < bounds.first_new; descriptor++) {
        if (roles[descriptor] == REWOUND && originals[descriptor] != descriptor)
            replace(descriptor, REAL(dup)(originals[descriptor]));
        else if (roles[descriptor] == REWOUND)
            reopen(descriptor);
        else if (roles[descriptor] != SHARED) /* with no gaps left, all that is new is one range */
            REAL(dup2)(output, descriptor);
    }

    /* The supervisor's, which would make the program's numbers depend on what it is doing. */
    if (!mt_sched_descriptors_rewind())
        for (int descriptor = bounds.first_new; descriptor < bounds.first_aside; descriptor++)
            REAL(close)(descriptor);
    return bounds;
}

bool mt_sched_descriptors_rewind(void)
{
    for (int descriptor = 0; descriptor < bounds.first_new; descriptor++) {
        if (roles[descriptor] == REWOUND)
            REAL(lseek)(descriptor, positions[descriptor], SEEK_SET);
        if (is_cut_back[descriptor])
            REAL(syscall)(SYS_ftruncate, descriptor, positions[descriptor], OUR_TRUNCATION);
    }
#ifdef SYS_close_range
    return REAL(syscall)(SYS_close_range, bounds.first_new, bounds.first_aside - 1, 0) == 0;
#else
    return false;
#endif
}
