#include "sched/files/surroundings.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"

enum {
    MAX_VARIABLES = 4096,
    MAX_NAME = 255,
    LARGEST_PIPED_INPUT = 1 << 20,
    LARGEST_UNNAMED_FILE = 16 << 20,
    MILLISECONDS_FOR_THE_WRITER = 25
};

static struct notes {
    bool has_opened_relative_path;
    unsigned variable_count;
    struct {
        const char *definition;
        bool was_read;
    } variables[MAX_VARIABLES];
} *notes;

static struct standard_input input;

/* Constructors come before anything of ours. */
static void start_notes(void)
{
    if (notes)
        return;
    notes = mt_sched_map_shared(sizeof *notes);
    for (char **each = environ; each && *each && notes->variable_count < MAX_VARIABLES; each++)
        notes->variables[notes->variable_count++].definition = *each;
}

/* ---- The environment and the folder ---- */

void mt_sched_note_variable(const char *name)
{
    size_t length = strlen(name);

    start_notes();
    for (unsigned i = 0; i < notes->variable_count; i++) {
        const char *definition = notes->variables[i].definition;

        if (*definition == *name && strncmp(definition, name, length) == 0 &&
            definition[length] == '=')
            notes->variables[i].was_read = true;
    }
}

/* Those that Bazel sets for a test lead into a sandbox that will be gone. */
static bool is_worth_repeating(const char *name, const char *value)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    bool is_bazels =
        strncmp(name, "TEST_", strlen("TEST_")) == 0 || strcmp(name, "XML_OUTPUT_FILE") == 0;

    return *name > '9' && !name[strspn(name, letters)] && strcmp(name, "MT_SCHED_OPTIONS") != 0 &&
           !(is_bazels && strstr(value, "/execroot/"));
}

void mt_sched_each_variable_read(void (*visit)(void *context, const char *name, const char *value),
                                 void *context)
{
    for (unsigned i = 0; notes && i < notes->variable_count; i++) {
        struct span value = span_of(notes->variables[i].definition), key = span_cut(&value, '=');
        char name[MAX_NAME + 1];

        snprintf(name, sizeof name, "%.*s", (int)key.size, key.text);
        if (notes->variables[i].was_read && is_worth_repeating(name, value.text))
            visit(context, name, value.text);
    }
}

void mt_sched_note_path(const char *path)
{
    start_notes();
    if (path && *path != '/')
        notes->has_opened_relative_path = true;
}

bool mt_sched_uses_current_folder(char **arguments)
{
    for (; arguments && *arguments; arguments++)
        if (**arguments != '/' && REAL(access)(*arguments, F_OK) == 0)
            return true;
    return notes && notes->has_opened_relative_path;
}

/* ---- Standard input ---- */

static struct stat first_input;
static int waiting_at_first;

static int bytes_waiting(void)
{
    int count = 0;

    REAL(ioctl)(STDIN_FILENO, FIONREAD, &count);
    return count;
}

/* What the program reads from a pipe is gone, so copy it first and leave it there. That works for
 * a writer that is soon done, such as echo, or cat of a small file. */
static void copy_pipe(void)
{
    struct pollfd hang_up = {STDIN_FILENO};
    int ends[2];

    if (REAL(poll)(&hang_up, 1, MILLISECONDS_FOR_THE_WRITER) != 1 || !bytes_waiting() ||
        REAL(pipe2)(ends, O_CLOEXEC) != 0)
        return;

    char *copy = mt_sched_map(LARGEST_PIPED_INPUT);
    ssize_t size = REAL(tee)(STDIN_FILENO, ends[1], LARGEST_PIPED_INPUT, SPLICE_F_NONBLOCK);
    if (size == bytes_waiting() && REAL(read)(ends[0], copy, (size_t)size) == size)
        input.copy = (struct span){copy, (size_t)size};
    REAL(close)(ends[0]);
    REAL(close)(ends[1]);
}

static void find_file(void)
{
    struct stat named;

    if (REAL(readlink)("/proc/self/fd/0", input.file, sizeof input.file - 1) > 0 &&
        REAL(stat)(input.file, &named) == 0 && named.st_ino == first_input.st_ino)
        return;

    /* It has been removed, as that of a shell's here-document is. */
    input.file[0] = '\0';
    input.is_unnamed_file = true;
    if (first_input.st_size <= LARGEST_UNNAMED_FILE) {
        char *copy = mt_sched_map((size_t)first_input.st_size + 1);

        if (REAL(pread)(STDIN_FILENO, copy, (size_t)first_input.st_size, 0) == first_input.st_size)
            input.copy = (struct span){copy, (size_t)first_input.st_size};
    }
}

void mt_sched_surroundings_start(bool input_is_programs)
{
    start_notes();
    if (!input_is_programs || REAL(fstat)(STDIN_FILENO, &first_input) != 0)
        return;
    if (S_ISREG(first_input.st_mode) && first_input.st_size)
        find_file();
    if (S_ISFIFO(first_input.st_mode)) {
        copy_pipe();
        waiting_at_first = bytes_waiting();
    }
}

void mt_sched_surroundings_pause(void)
{
    bool is_stream = S_ISFIFO(first_input.st_mode) || S_ISSOCK(first_input.st_mode) ||
                     (S_ISCHR(first_input.st_mode) && REAL(isatty)(STDIN_FILENO));

    input.was_streamed = is_stream && (__fbufsize(stdin) || bytes_waiting() < waiting_at_first);
}

const struct standard_input *mt_sched_standard_input(void)
{
    return &input;
}
