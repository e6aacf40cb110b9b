/* The command line of a program that is a fuzz target:
 *
 *     TARGET [--] [LIBFUZZER_ARGUMENT...] [-- PROGRAM_ARGUMENT...]
 *
 * The first -- is OSS-Fuzz's habit. It is told from the second by the -rss_limit_mb= after it. */
#include "sched/program/fuzzer_arguments.h"

#include <stdbool.h>
#include <string.h>

#include "sched/base/pages.h"

static bool is_separator(const char *word)
{
    return word && strcmp(word, "--") == 0;
}

static bool is_from_oss_fuzz(char **words)
{
    static const char always_given[] = "-rss_limit_mb=";

    if (!is_separator(*words))
        return false;
    for (words++; *words && !is_separator(*words); words++)
        if (strncmp(*words, always_given, strlen(always_given)) == 0)
            return true;
    return false;
}

static char *quoted_for_shell(const char *word)
{
    static const char quote[] = "'\\''";
    char *quoted = mt_sched_map(strlen(word) * strlen(quote) + sizeof "''");
    char *end = quoted;

    *end++ = '\'';
    for (; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, quote);
        else
            *end++ = *word;
    }
    *end = '\'';
    return quoted;
}

static void add(struct command_line *line, char *word)
{
    line->words[line->count++] = word;
}

struct fuzzer_arguments mt_sched_split_arguments(int argc, char **argv)
{
    static char leave_the_rest[] = "-ignore_remaining_args=1";
    size_t room = (size_t)(argc + 2) * sizeof *argv;
    struct fuzzer_arguments split = {.fuzzer.words = (char **)mt_sched_map(room),
                                     .program.words = (char **)mt_sched_map(room)};
    char **word = argv + 1 + is_from_oss_fuzz(argv + 1);

    add(&split.fuzzer, argv[0]);
    add(&split.program, argv[0]);
    while (*word && !is_separator(*word))
        add(&split.fuzzer, *word++);
    split.to_repeat = word;
    if (!*word)
        return split;

    /* For -fork, -jobs, -merge and -minimize_crash, libFuzzer hands its command line to a shell,
     * unquoted. What follows this flag it neither reads nor changes. */
    add(&split.fuzzer, leave_the_rest);
    add(&split.fuzzer, *word);
    while (*++word) {
        add(&split.fuzzer, quoted_for_shell(*word));
        add(&split.program, *word);
    }
    return split;
}
