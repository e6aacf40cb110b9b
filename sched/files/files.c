#include "sched/files/files.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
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

const char *mt_sched_executable(void)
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

    snprintf(name, sizeof name, "%.95s", strrchr(mt_sched_executable(), '/') + 1);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '.' && (*c != '-' || c == name))
            *c = '_';

    size_t length = strlen(name);
    if (length >= sizeof suffix && strcmp(name + length - strlen(suffix), suffix) == 0)
        name[length - strlen(suffix)] = '\0';
    return name;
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

bool mt_sched_write_new(char path[PATH_MAX], const char *stem, const char *extension,
                        struct span contents, bool *is_new)
{
    for (unsigned copy = 0; copy < 1000; copy++) {
        if (snprintf(path, PATH_MAX, "%s%s%.0u.%s", stem, copy ? "-" : "", copy, extension) >=
            PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        make_folders(path);

        FILE *file = REAL(fopen)(path, "wx");
        *is_new = file;
        if (file) {
            bool written = fwrite(contents.text, 1, contents.size, file) == contents.size;

            return fclose(file) == 0 && written;
        }
        if (errno != EEXIST)
            return false;
        if (holds(path, contents.text, contents.size))
            return true;
    }
    return false;
}

void mt_sched_save(struct saved_replay *saved, const struct recording *recording,
                   const char *folder)
{
    const char *test_outputs = getenv("TEST_UNDECLARED_OUTPUTS_DIR");
    const char *bazel_run = getenv("BUILD_WORKING_DIRECTORY");
    char stem[PATH_MAX + 256];
    size_t size = 0;

    *saved = (struct saved_replay){.is_in_sandbox = test_outputs && !bazel_run && !*folder};

    FILE *stream = REAL(open_memstream)(&saved->text, &size);
    if (!stream)
        mt_sched_give_up("cannot save the replay: %s", strerror(errno));
    mt_sched_recording_print(stream, recording);
    fclose(stream);

    if (!*folder)
        folder = bazel_run ?: test_outputs ?: ".";
    snprintf(stem, sizeof stem, "%s/%s-%s-%08" PRIx32, folder, recording->scenario,
             mt_sched_failure_word(recording->failure),
             (uint32_t)(recording->expected.digest >> 32));
    if (!mt_sched_write_new(saved->path, stem, "replay", (struct span){saved->text, size},
                            &saved->is_new)) {
        fprintf(stderr, "Cannot write a replay file in %s: %s.\n", folder, strerror(errno));
        saved->path[0] = '\0';
    }
}
