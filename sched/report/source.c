#include "sched/report/source.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/arena.h"
#include "sched/base/libc.h"
#include "sched/base/span.h"

enum {
    LONGEST_QUOTE = 160
};

static struct span map_file(const char *folder, const char *name)
{
    char path[PATH_MAX];
    struct stat file;
    void *bytes = MAP_FAILED;

    snprintf(path, sizeof path, "%s/%s", *name == '/' ? "" : folder, name);
    if (REAL(stat)(path, &file) != 0 || !S_ISREG(file.st_mode))
        return (struct span){0};

    int descriptor = REAL(open)(path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        bytes = REAL(mmap)(NULL, (size_t)file.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        REAL(close)(descriptor);
    }
    return bytes == MAP_FAILED ? (struct span){0} : (struct span){bytes, (size_t)file.st_size};
}

/* Bazel compiles in a folder that is gone afterwards, but links to the sources beside its output.
 */
static const char *bazel_root(void)
{
    static char path[PATH_MAX];
    char *output = REAL(realpath)("/proc/self/exe", path) ? strstr(path, "/bazel-out/") : NULL;

    if (output)
        *output = '\0';
    return output ? path : NULL;
}

static struct span find_file(const char *folder, const char *path)
{
    const char *folders[] = {folder, getenv("BUILD_WORKSPACE_DIRECTORY"), bazel_root(), "."};
    struct span text = {0};

    for (size_t i = 0; i < sizeof folders / sizeof *folders && !text.size; i++)
        if (folders[i])
            text = map_file(folders[i], path);
    return text;
}

static int quoted_size(struct span line)
{
    size_t size = line.size < LONGEST_QUOTE ? line.size : LONGEST_QUOTE;

    while (size && size < line.size && ((unsigned char)line.text[size] & 0xc0) == 0x80)
        size--;
    return (int)(size - (size && line.text[size - 1] == '\r'));
}

void mt_sched_quote_source(const char *folder, const char *path, unsigned line, unsigned context,
                           void (*put)(const char *line))
{
    struct span file = find_file(folder, path), rest = file;

    for (unsigned number = 1; rest.size && number <= line + context; number++) {
        struct span text = span_cut(&rest, '\n');

        if (!context)
            text = span_trim(text);
        if (number + context >= line)
            put(mt_sched_format("   %s%4u | %.*s", context && number == line ? ">" : " ", number,
                                quoted_size(text), text.text));
    }
    if (file.size)
        REAL(munmap)((void *)file.text, file.size);
}
