#include "sched/files/command.h"

#include <errno.h>
#include <stdlib.h>

#include "sched/base/libc.h"
#include "sched/files/surroundings.h"

enum {
    LONGEST_INLINE_REPLAY = 1 << 16
};

static void put_quoted(FILE *stream, const char *word)
{
    static const char harmless[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                   "0123456789_-+=/.,:@";

    if (*word && !word[strspn(word, harmless)]) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++)
        *word == '\'' ? fputs("'\\''", stream) : fputc(*word, stream);
    fputc('\'', stream);
}

static void put_path(FILE *stream, const char *before, const char *path, const char *after)
{
    char absolute[PATH_MAX];

    fputs(before, stream);
    put_quoted(stream, REAL(realpath)(path, absolute) ?: path);
    fputs(after, stream);
}

/* ---- Options ---- */

struct option_list {
    FILE *stream;
    bool are_flags;
    char text[4 * PATH_MAX];
};

static void add_option(void *context, const char *key, const char *value, bool is_path)
{
    struct option_list *list = context;
    size_t used = list->are_flags ? 0 : strlen(list->text);
    const char *quote = "";
    char absolute[PATH_MAX];

    if (is_path)
        value = REAL(realpath)(value, absolute) ?: value;
    if (!list->are_flags && strchr(value, ':'))
        quote = strchr(value, '"') ? "'" : "\"";
    snprintf(list->text + used, sizeof list->text - used, "%s%s=%s%s%s", used ? ":" : "", key,
             quote, value, quote);
    if (list->are_flags) {
        fputs(" --", list->stream);
        put_quoted(list->stream, list->text);
    }
}

/* ---- Surroundings ---- */

/* Reports end up in public logs. */
static bool looks_secret(const char *name)
{
    static const char *const words[] = {"TOKEN", "SECRET", "PASS", "KEY", "CREDENTIAL", "AUTH"};

    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasestr(name, words[i]))
            return true;
    return false;
}

static void put_variable(void *stream, const char *name, const char *value)
{
    const char *scheme = strstr(value, "://");

    fprintf(stream, "%s=", name);
    if (looks_secret(name) || (scheme && strchr(scheme, '@')))
        fprintf(stream, "\"${%s?}\"", name);
    else
        put_quoted(stream, value);
    fputc(' ', stream);
}

/* Saves what has no name of its own beside the replay. */
static void put_copy_of_input(FILE *stream, const char *before, const struct saved_replay *replay,
                              const char *after)
{
    struct span copy = mt_sched_standard_input()->copy;
    char path[PATH_MAX];
    bool is_new;

    if (copy.text && *replay->path &&
        mt_sched_write_new(path, replay->path, "stdin", copy, &is_new))
        put_path(stream, before, path, after);
    else
        fputs("What the program read from its standard input could not be kept. Give the command "
              "the\n"
              "same input, or search with the input in a file.\n",
              stderr);
}

/* ---- The whole ---- */

char *mt_sched_repeating_command(const struct invocation *invocation, const struct options *options,
                                 const char *key, const struct saved_replay *replay)
{
    const struct standard_input *input = mt_sched_standard_input();
    bool uses_folder = mt_sched_uses_current_folder(invocation->arguments);
    bool is_inline =
        !*replay->path || (replay->is_in_sandbox && strlen(replay->text) <= LONGEST_INLINE_REPLAY);
    bool has_input = *input->file || input->is_unnamed_file || input->was_streamed;
    const char *here_document = has_input ? "/dev/fd/3" : "-";
    char *command = NULL;
    size_t size = 0;
    FILE *stream = REAL(open_memstream)(&command, &size);
    struct option_list list = {stream, invocation->takes_flags};

    if (!stream)
        mt_sched_give_up("cannot make the command: %s", strerror(errno));
    if (replay->is_in_sandbox && *replay->path)
        fprintf(stderr, "The test's undeclared outputs have %s.\n", strrchr(replay->path, '/') + 1);
    fputs(is_inline ? "" : "  ", stream);
    if (uses_folder)
        put_path(stream, "cd ", ".", " && ");
    if (input->was_streamed)
        put_copy_of_input(stream, "cat ", replay, " | ");
    mt_sched_each_variable_read(put_variable, stream);

    if (invocation->takes_flags)
        put_quoted(stream, mt_sched_executable());
    mt_sched_each_lasting_option(options, add_option, &list);
    add_option(&list, key, is_inline ? here_document : replay->path, !is_inline);
    if (!invocation->takes_flags) {
        fputs("MT_SCHED_OPTIONS=", stream);
        put_quoted(stream, list.text);
        fputc(' ', stream);
        put_quoted(stream, mt_sched_executable());
    }
    for (char **argument = invocation->arguments; argument && *argument; argument++) {
        fputc(' ', stream);
        put_quoted(stream, *argument);
    }

    if (*input->file)
        put_path(stream, " < ", input->file, "");
    if (input->is_unnamed_file)
        put_copy_of_input(stream, " < ", replay, "");
    if (is_inline)
        fprintf(stream, " %s<<'EOF'\n%sEOF", has_input ? "3" : "", replay->text);
    fputc('\n', stream);
    fclose(stream);
    return command;
}

void mt_sched_print_command(const char *command)
{
    fprintf(stderr, "To reproduce:\n%s", command);
}
