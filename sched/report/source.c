#include "sched/report/source.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "sched/base/arena.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"

enum {
    LONGEST_QUOTE = 160
};

static struct span map_file(const char *folder, const char *name)
{
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%s/%s", *name == '/' ? "" : folder, name);
    return mt_sched_map_file(path);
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
        mt_sched_unmap((void *)file.text, file.size);
}
