#include "sched/search/driver.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/search/input.h"
#include "sched/strategy/strategies.h"

void mt_sched_options_from_environment(struct options *options)
{
    mt_sched_options_init(options);
    if (!mt_sched_options_parse(options, getenv("MT_SCHED_OPTIONS")))
        mt_sched_give_up("in MT_SCHED_OPTIONS, %s; MT_SCHED_OPTIONS=help lists the options",
                         options->error);
    if (options->wants_help) {
        puts("MT_SCHED_OPTIONS=key=value:key=value takes these keys. The exit status is 0 if "
             "nothing\n"
             "is found, 1 for a failure, and 2 if there is no verdict. Defaults are in "
             "parentheses.\n");
        mt_sched_options_help(stdout);
        fflush(stdout);
        mt_sched_exit(STATUS_PASSED);
    }
}

void mt_sched_refuse_replays_among(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        struct parse_error error;
        struct stat file;
        size_t size;

        if (*argv[i] == '-' || REAL(stat)(argv[i], &file) != 0 || !S_ISREG(file.st_mode) ||
            file.st_size > MAX_FILE_SIZE || REAL(access)(argv[i], R_OK) != 0)
            continue;

        struct recording *recording = mt_sched_map(sizeof *recording);
        char *bytes = mt_sched_read_file(argv[i], &size);
        if (mt_sched_recording_parse(recording, bytes, size, &error) || !error.foreign)
            mt_sched_give_up(
                "%s holds a replay, which libFuzzer would misread as an input. Name it "
                "in MT_SCHED_OPTIONS=replay=FILE instead",
                argv[i]);
        mt_sched_unmap(bytes, MAX_FILE_SIZE + 1);
        mt_sched_unmap(recording, sizeof *recording);
    }
}

/* ---- Stored files ---- */

/* Any bytes are an input, so only a header or libFuzzer's file names tell one from a stray file. */
static bool looks_like_input(const struct subject *subject, const char *path, struct span bytes)
{
    const char *slash = strrchr(path, '/');
    struct span name = span_of(slash ? slash + 1 : path);
    struct input input = mt_sched_input_open(subject->input_tag, bytes);

    if (subject->input_tag || input.version != 1)
        return input.state != INPUT_LACKS_TAG;
    return span_take(&name, "crash-") || span_take(&name, "timeout-") ||
           span_take(&name, "minimized-from-") || span_take(&name, "clusterfuzz-testcase-");
}

static void adopt_settings(struct settings *settings, const struct recording *recording)
{
    settings->rules_version = recording->settings.rules_version;
    settings->weak_memory = recording->settings.weak_memory;
    settings->exact_sleeps = recording->settings.exact_sleeps;
    settings->sees_precompiled_atomics = recording->settings.sees_precompiled_atomics;
    settings->races = recording->settings.races;
    settings->patience = recording->settings.patience;
    settings->spurious_wake_ups = true; /* where the file has them, and nowhere else */
    settings->max_preemptions = UNBOUNDED;
    if (settings->max_steps < recording->expected.steps + (recording->failure != FAILURE_LIMIT))
        settings->max_steps = recording->expected.steps + 1;
}

/* Whichever option names it, what has a replay's header is a replay: as an input it would pass. */
static void load(struct driver *driver, const char *path)
{
    const struct options *options = driver->options;
    struct span *bytes = &driver->stored.input;
    struct parse_error error;

    driver->stored.path = path;
    bytes->text = mt_sched_read_file(path, &bytes->size);

    struct recording *recording = mt_sched_map(sizeof *recording);
    char *copy = memcpy(mt_sched_map(bytes->size + 1), bytes->text, bytes->size);
    if (mt_sched_recording_parse(recording, copy, bytes->size, &error)) {
        driver->stored.recording = recording;
        adopt_settings(&driver->search.plan.settings, recording);
        driver->known_races = &recording->known_races;
    } else if (*options->near || !error.foreign ||
               !(*options->input || looks_like_input(driver->search.subject, path, *bytes))) {
        mt_sched_give_up("%s:%u: %s%s", path, error.line, error.cause,
                         error.foreign ? " (for a fuzzer's input, use input=)" : "");
    } else {
        struct input input = mt_sched_input_open(driver->search.subject->input_tag, *bytes);

        if (input.state == INPUT_READABLE)
            driver->search.plan.settings.rules_version = input.rules_version;
    }
}

bool mt_sched_stored_file_stays(const struct driver *driver)
{
    const char *path = driver->stored.path;

    return strcmp(path, "-") != 0 && strncmp(path, "/dev/fd/", strlen("/dev/fd/")) != 0 &&
           strcmp(path, "/dev/stdin") != 0;
}

/* ---- The driver ---- */

static void check_options(const struct subject *subject, const struct options *options)
{
    bool replays = *options->replay || *options->input;

    if (!!*options->replay + !!*options->input + !!*options->near + options->once > 1)
        mt_sched_give_up("replay=, input=, near= and once=1 exclude each other");
    if (options->break_step && !replays)
        mt_sched_give_up("break= needs replay= or input=, to say which execution to stop in");
    if (options->once && options->start == START_AT_MAIN)
        mt_sched_give_up("once=1 and start=main exclude each other");
    if (*options->suppressions && !subject->is_program)
        mt_sched_give_up("suppressions= is for programs built by mt-sched-cc; a scenario can leave "
                         "an access undeclared, or set races=pass");
    if (options->once && !subject->is_program)
        mt_sched_give_up("once=1 is for programs built by mt-sched-cc; a scenario has runs=1");
}

struct driver mt_sched_driver(const struct subject *subject, const struct options *options,
                              const struct invocation *invocation)
{
    const char *paths[] = {options->replay, options->input, options->near};
    struct driver driver = {
        options, invocation,
        (struct search){.subject = subject,
                        .plan = {.front_end = &subject->front_end,
                                 .observers = &mt_sched_observers,
                                 .settings = mt_sched_options_settings(options)},
                        .stuck_seconds = (unsigned)options->stuck,
                        .output = DISCARD_OUTPUT}};

    check_options(subject, options);
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++)
        if (*paths[i])
            load(&driver, paths[i]);
    driver.known_races = driver.known_races ?: mt_sched_map(sizeof *driver.known_races);
    driver.known_races->all_pass |= options->races == RACES_PASS;
    driver.search.plan.settings.known_races = driver.known_races;
    mt_sched_touches_start();
    mt_sched_arena_reset(NULL); /* once here, rather than in every worker */
    return driver;
}

void mt_sched_rerun(const struct driver *driver, const struct recording *recording,
                    struct trace *trace, int output)
{
    struct search search = driver->search;

    search.plan.strategy = mt_sched_replay_strategy(&recording->schedule, &recording->expected);
    search.plan.data_from = &recording->schedule;
    search.plan.trace = trace;
    search.max_runs = 1;
    search.output = output;
    if (recording->failure == FAILURE_LIMIT && trace && trace->is_for_a_report)
        search.stuck_after_step = recording->expected.steps;
    if (trace)
        trace->expected_steps = recording->expected.steps;
    mt_sched_search(&search);
    strategy_free(search.plan.strategy);
}
