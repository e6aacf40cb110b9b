#include "sched/files/files.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"

char *mt_sched_read_file(const char *path, size_t *size)
{
    char *bytes = mt_sched_map(MAX_FILE_SIZE + 1);
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : REAL(fopen)(path, "rb");

    if (file)
        *size = fread(bytes, 1, MAX_FILE_SIZE + 1, file);
    if (!file || ferror(file))
        mt_sched_give_up("cannot read %s: %s", path, strerror(errno));
    if (*size > MAX_FILE_SIZE)
        mt_sched_give_up("%s:1: the file is too large: the limit is %d MiB", path,
                         MAX_FILE_SIZE >> 20);
    if (!is_stdin)
        fclose(file);
    return bytes;
}

static const char *executable(void)
{
    static char path[PATH_MAX];

    if (!*path && REAL(readlink)("/proc/self/exe", path, sizeof path - 1) <= 0)
        snprintf(path, sizeof path, "./%s", "program");
    return path;
}

const char *mt_sched_scenario_name(void)
{
    static const char suffix[] = "_fuzzer";
    static char name[96];

    snprintf(name, sizeof name, "%.95s", strrchr(executable(), '/') + 1);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '.' && (*c != '-' || c == name))
            *c = '_';

    size_t length = strlen(name);
    if (length >= sizeof suffix && strcmp(name + length - strlen(suffix), suffix) == 0)
        name[length - strlen(suffix)] = '\0';
    return name;
}

/* ---- Commands ---- */

static void print_quoted(const char *word)
{
    static const char harmless[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                   "0123456789_-+=/.,:@";

    if (*word && !word[strspn(word, harmless)]) {
        fputs(word, stderr);
        return;
    }
    fputc('\'', stderr);
    for (; *word; word++)
        *word == '\'' ? fputs("'\\''", stderr) : fputc(*word, stderr);
    fputc('\'', stderr);
}

static void start_command(const struct invocation *invocation, const char *key, const char *path)
{
    const char *quote = "";
    char option[PATH_MAX + 32];

    if (!invocation->takes_flags && strchr(path, ':'))
        quote = strchr(path, '"') ? "'" : "\"";
    snprintf(option, sizeof option, "%s%s=%s%s%s", invocation->starts_at_main ? "start=main:" : "",
             key, quote, path, quote);
    if (invocation->takes_flags) {
        print_quoted(executable());
        fputs(" --", stderr);
        print_quoted(option);
        return;
    }
    fputs("MT_SCHED_OPTIONS=", stderr);
    print_quoted(option);
    fputc(' ', stderr);
    print_quoted(executable());
    for (char **argument = invocation->arguments; argument && *argument; argument++) {
        fputc(' ', stderr);
        print_quoted(*argument);
    }
}

void mt_sched_print_command(const struct invocation *invocation, const char *key, const char *path)
{
    char absolute[PATH_MAX];

    fputs("  ", stderr);
    start_command(invocation, key, REAL(realpath)(path, absolute) ?: path);
    fputc('\n', stderr);
}

/* ---- Saving ---- */

static void make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        REAL(mkdir)(path, 0777);
        *slash = '/';
    }
}

static bool holds(const char *path, const char *text, size_t size)
{
    FILE *file = REAL(fopen)(path, "rb");

    if (!file)
        return false;

    char *bytes = mt_sched_map(size + 1);
    bool equal = fread(bytes, 1, size + 1, file) == size && memcmp(bytes, text, size) == 0;
    mt_sched_unmap(bytes, size + 1);
    fclose(file);
    return equal;
}

/* Returns false with errno set. A file of that name and other contents gets a sibling. */
static bool write_new(char path[PATH_MAX], const char *folder, const struct recording *recording,
                      const char *text, size_t size)
{
    for (unsigned copy = 0; copy < 1000; copy++) {
        if (snprintf(path, PATH_MAX, "%s/%s-%s-%08" PRIx32 "%s%.0u.replay", folder,
                     recording->scenario, mt_sched_failure_word(recording->failure),
                     (uint32_t)(recording->expected.digest >> 32), copy ? "-" : "",
                     copy) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        make_folders(path);

        FILE *file = REAL(fopen)(path, "wx");
        if (file) {
            bool written = fwrite(text, 1, size, file) == size;

            return fclose(file) == 0 && written;
        }
        if (errno != EEXIST)
            return false;
        if (holds(path, text, size))
            return true;
    }
    return false;
}

void mt_sched_save(const struct recording *recording, const char *folder,
                   const struct invocation *invocation)
{
    const char *test_outputs = getenv("TEST_UNDECLARED_OUTPUTS_DIR");
    const char *bazel_run = getenv("BUILD_WORKING_DIRECTORY");
    bool in_sandbox = test_outputs && !bazel_run && !*folder;
    char path[PATH_MAX];
    char *text = NULL;
    size_t size = 0;
    FILE *stream = REAL(open_memstream)(&text, &size);

    if (!stream)
        mt_sched_give_up("cannot save the replay: %s", strerror(errno));
    mt_sched_recording_print(stream, recording);
    fclose(stream);

    if (!*folder)
        folder = bazel_run ?: test_outputs ?: ".";
    bool saved = write_new(path, folder, recording, text, size);
    if (!saved)
        fprintf(stderr, "Cannot write a replay file in %s: %s.\n", folder, strerror(errno));
    else if (in_sandbox)
        fprintf(stderr, "The test's undeclared outputs have %s.\n", strrchr(path, '/') + 1);

    fputs("To reproduce:\n", stderr);
    if (saved && !in_sandbox) {
        mt_sched_print_command(invocation, "replay", path);
    } else { /* no file will be there, so the command brings its own */
        start_command(invocation, "replay", "-");
        fprintf(stderr, " <<'EOF'\n%sEOF\n", text);
    }
    free(text);
}
