/* Any bytes, as a replay file and as options. Each is accepted, or refused with a cause; and a file
 * that is accepted must print as one that reads back the same. */
#include <stdlib.h>

#include "sched/files/options.h"
#include "sched/files/replay_file.h"

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fputs("failed: " #condition "\n", stderr), abort()))

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Of the exact size, so that AddressSanitizer sees a read past the end. */
static char *copy_of(const void *bytes, size_t size, size_t zeros)
{
    char *copy = calloc(1, size + zeros ?: 1);

    REQUIRE(copy);
    return memcpy(copy, bytes, size);
}

/* Returns the file as it is printed, or NULL if it is refused. */
static char *reprint(const void *bytes, size_t size)
{
    static struct recording recording;
    struct parse_error error;
    char *copy = copy_of(bytes, size, 0);
    bool accepted = mt_sched_recording_parse(&recording, copy, size, &error);

    free(copy);
    if (!accepted) {
        REQUIRE(error.line >= 1 && error.line <= size + 1 && error.cause[0]);
        return NULL;
    }

    size_t room = 2 * size + 256;
    char *text = copy_of("", 0, room);
    FILE *stream = fmemopen(text, room, "w");
    REQUIRE(stream);
    mt_sched_recording_print(stream, &recording);
    fclose(stream);
    return text;
}

static void try_as_replay_file(const uint8_t *data, size_t size)
{
    char *once = reprint(data, size);

    if (once) {
        char *twice = reprint(once, strlen(once));

        REQUIRE(twice && strcmp(once, twice) == 0);
        free(twice);
    }
    free(once);
}

static void try_as_options(const uint8_t *data, size_t size)
{
    static struct options options;
    char *text = copy_of(data, size, 1);

    mt_sched_options_init(&options);

    bool accepted = mt_sched_options_parse(&options, text);
    REQUIRE(accepted == !options.error[0]);
    accepted = mt_sched_options_set(&options, text);
    REQUIRE(accepted || options.error[0]);
    REQUIRE(options.strategy <= STRATEGY_EXHAUSTIVE && options.runs && options.steps <= MOST_STEPS);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_as_replay_file(data, size);
    try_as_options(data, size);
    return 0;
}
