#include "sched/files/options.h"

#include <inttypes.h>
#include <stdarg.h>

#include "sched/base/span.h"

enum value_type {
    NUMBER,
    SECONDS, /* kept as milliseconds */
    WORD,    /* one of those in the usage, kept as its index */
    PATH
};

struct option {
    const char *key, *usage;
    enum value_type type;
    size_t offset;
    uint64_t initial, least, most;
    const char *help;
};

#define FIELD(name) offsetof(struct options, name)

static const struct option table[] = {
    {"strategy", "mixed|random|pct|exhaustive", WORD, FIELD(strategy), STRATEGY_MIXED, 0, 0,
     "how to choose schedules; mixed takes a sample, or tries them all if they are few (mixed)"},
    {"runs", "N", NUMBER, FIELD(runs), UNSET, 1, UNSET - 1,
     "stop after N executions (with neither this nor time=: 10000 or 5 s; exhaustive: 60 s)"},
    {"time", "SECONDS", SECONDS, FIELD(milliseconds), UNSET, 0, UINT32_MAX,
     "stop searching and shrinking after about so long; 0 is no limit"},
    {"seed", "N", NUMBER, FIELD(seed), 1, 0, UINT64_MAX,
     "the same seed tries the same schedules (1)"},
    {"jobs", "N", NUMBER, FIELD(jobs), 1, 1, MAX_JOBS, "search in N processes at once (1)"},
    {"preemptions", "N", NUMBER, FIELD(preemptions), UNBOUNDED, 0, UNBOUNDED - 1,
     "try only executions with at most N preemptions (no bound)"},
    {"retries", "N", NUMBER, FIELD(retries), 2, 0, UINT32_MAX,
     "exhaustive: follow a thread through N retries or spins (2)"},
    {"reduce", "0|1", WORD, FIELD(reduce), 1, 0, 0,
     "exhaustive: skip equivalent schedules; 0 also turns off the six options below (1)"},
    {"reduce_cas", "0|1", WORD, FIELD(reduce_cas), 1, 0, 0,
     "exhaustive: a compare-exchange that fails counts as a read (1)"},
    {"reduce_exit", "0|1", WORD, FIELD(reduce_exit), 1, 0, 0,
     "exhaustive: the exit waits until no other thread can go on (1)"},
    {"reduce_spins", "0|1", WORD, FIELD(reduce_spins), 1, 0, 0,
     "exhaustive: a thread is not followed past a pass of a loop that did nothing (1)"},
    {"reduce_retries", "0|1", WORD, FIELD(reduce_retries), 1, 0, 0,
     "exhaustive: a call of the list is not followed past an attempt that it undid (1)"},
    {"reduce_barriers", "0|1", WORD, FIELD(reduce_barriers), 1, 0, 0,
     "exhaustive: the order of arrival at a barrier is not searched (1)"},
    {"reduce_symmetry", "0|1", WORD, FIELD(reduce_symmetry), 1, 0, 0,
     "exhaustive: of threads that are alike, only one is tried first (1)"},
    {"memory", "c11|sc", WORD, FIELD(memory), MEMORY_C11, 0, 0,
     "with c11, an atomic load may read an older store; with sc, only the latest (c11)"},
    {"races", "0|1|pass", WORD, FIELD(races), RACES_REPORTED, 0, 0,
     "1 reports data races; pass switches threads at them instead; 0 at every plain access (1)"},
    {"suppressions", "FILE", PATH, FIELD(suppressions), 0, 0, 0,
     "mt-sched-cc: do not report the races that this ThreadSanitizer suppression file names"},
    {"keep_going", "0|1", WORD, FIELD(keep_going), 0, 0, 0,
     "search on after a failure, and report each distinct one (0)"},
    {"spurious", "0|1", WORD, FIELD(spurious), 1, 0, 0,
     "whether a wait may end, or a weak compare-exchange fail, for no reason (1)"},
    {"sleeps", "loose|exact", WORD, FIELD(exact_sleeps), 0, 0, 0,
     "mt-sched-cc: with exact, time moves on only when every thread waits (loose)"},
    {"precompiled", "unseen|atomics", WORD, FIELD(precompiled), 1, 0, 0,
     "mt-sched-cc: what is seen inside a shared library that it did not compile (atomics)"},
    {"steps", "N", NUMBER, FIELD(steps), 50000000, 1, MOST_STEPS,
     "give no verdict if an execution takes more than N steps (50000000)"},
    {"patience", "N", NUMBER, FIELD(patience), 5000000, PROGRESS_WINDOW, MOST_STEPS,
     "report a livelock after N steps in which no thread made progress (5000000)"},
    {"stuck", "SECONDS", NUMBER, FIELD(stuck), 20, 0, 1000000,
     "give no verdict after so long without a step; 0 waits for ever (20)"},
    {"once", "0|1", WORD, FIELD(once), 0, 0, 0,
     "mt-sched-cc: do not search, but run once, with real input, output and exit status (0)"},
    {"process", "N", NUMBER, FIELD(process), 0, 0, UINT32_MAX,
     "mt-sched-cc: the forked child that replay= is for, as its report says (0, the parent)"},
    {"start", "thread|main", WORD, FIELD(start), START_AT_THREAD, 0, 0,
     "mt-sched-cc: executions begin at the first thread, or repeat all of main (thread)"},
    {"out", "DIR", PATH, FIELD(out), 0, 0, 0, "where to write *.replay (the current folder)"},
    {"replay", "FILE", PATH, FIELD(replay), 0, 0, 0, "run this replay file; - is standard input"},
    {"input", "FILE", PATH, FIELD(input), 0, 0, 0, "run this fuzzer input"},
    {"near", "FILE", PATH, FIELD(near), 0, 0, 0,
     "search schedules like the one in this replay file, when the code has changed"},
    {"shrink", "0|1", WORD, FIELD(shrink), UNSET, 0, 0,
     "simplify a failure before reporting it (1, but 0 for a replay file)"},
    {"report", "short|full", WORD, FIELD(shows), SHOW_SHORT, 0, 0,
     "show the steps that matter to a failure, or every step (short)"},
    {"html", "FILE", PATH, FIELD(html), 0, 0, 0, "also write the report as a web page"},
    {"break", "STEP", NUMBER, FIELD(break_step), 0, 1, MOST_STEPS,
     "with replay= or input=, stop in the debugger before this step"},
    {"feedback", "0|1", WORD, FIELD(feedback), 1, 0, 0,
     "fuzz targets: tell libFuzzer about new interleavings (1)"},
};

#define TABLE_END (table + sizeof table / sizeof *table)

static void *field_of(struct options *options, const struct option *option)
{
    return (char *)options + option->offset;
}

void mt_sched_options_init(struct options *options)
{
    memset(options, 0, sizeof *options);
    for (const struct option *option = table; option < TABLE_END; option++)
        if (option->type != PATH)
            *(uint64_t *)field_of(options, option) = option->initial;
}

__attribute__((format(printf, 2, 3))) static bool refuse(struct options *options,
                                                         const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(options->error, sizeof options->error, format, arguments);
    va_end(arguments);
    return false;
}

static bool parse_word(struct span value, const char *usage, uint64_t *index)
{
    struct span words = span_of(usage);

    for (*index = 0; words.size; ++*index)
        if (spans_equal(span_cut(&words, '|'), value))
            return true;
    return false;
}

static bool parse_seconds(struct span value, uint64_t most, uint64_t *milliseconds)
{
    struct span whole = span_cut(&value, '.');
    uint64_t seconds = 0, fraction = 0;

    if ((whole.size || !value.size) && !span_number(whole, 10, most, &seconds))
        return false;
    if (value.size && (value.size > 3 || !span_number(value, 10, 999, &fraction)))
        return false;
    for (size_t digits = value.size; digits < 3; digits++)
        fraction *= 10;
    *milliseconds = seconds * 1000 + fraction;
    return true;
}

static bool set_value(struct options *options, const struct option *option, struct span value)
{
    uint64_t number = 0;
    bool valid = false;

    switch (option->type) {
    case PATH:
        if (!value.size || value.size >= sizeof(option_path))
            return refuse(options, "%s= needs a path of 1 to %zu bytes", option->key,
                          sizeof(option_path) - 1);
        snprintf(field_of(options, option), sizeof(option_path), "%.*s", (int)value.size,
                 value.text);
        return true;
    case NUMBER:
        if (!span_number(value, 10, option->most, &number) || number < option->least)
            return refuse(options,
                          "%s= takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%.*s\"",
                          option->key, option->least, option->most, SPAN(value));
        valid = true;
        break;
    case SECONDS:
        valid = parse_seconds(value, option->most, &number);
        break;
    case WORD:
        valid = parse_word(value, option->usage, &number);
        break;
    }
    if (!valid)
        return refuse(options, "%s= takes %s, not \"%.*s\"", option->key, option->usage,
                      SPAN(value));
    *(uint64_t *)field_of(options, option) = number;
    return true;
}

static bool set(struct options *options, struct span key, struct span value)
{
    options->any_given = true;
    for (const struct option *option = table; option < TABLE_END; option++)
        if (span_is(key, option->key))
            return set_value(options, option, value);
    return refuse(options, "there is no option \"%.*s\"", SPAN(key));
}

bool mt_sched_options_set(struct options *options, const char *pair)
{
    struct span value = span_of(pair);
    struct span key = span_cut(&value, '=');

    return set(options, key, value);
}

bool mt_sched_options_parse(struct options *options, const char *text)
{
    while (text && *(text += strspn(text, ": \t\r\n"))) {
        struct span key = {text, strcspn(text, "=:")};

        if (span_is(span_trim(key), "help")) { /* the sanitizers' is help=1 */
            options->wants_help |= strncmp(text + key.size, "=0", 2) != 0;
            text += strcspn(text, ":");
            continue;
        }
        if (text[key.size] != '=')
            return refuse(options, "\"%.*s\" is not of the form key=value", SPAN(key));
        text += key.size + 1;

        struct span value = span_trim((struct span){text, strcspn(text, ":")});
        if (*text == '"' || *text == '\'') {
            const char *close = strchr(text + 1, *text);

            if (!close)
                return refuse(options, "the quote after %.*s= is never closed", SPAN(key));
            value = (struct span){text + 1, (size_t)(close - text - 1)};
            text = close + 1;
        } else {
            text += strcspn(text, ":");
        }
        if (!set(options, span_trim(key), value))
            return false;
    }
    return true;
}

/* The others only steer a search or a report, or are in the replay file. */
static bool is_lasting(const struct option *option)
{
    static const char passing[] =
        "strategy|runs|time|seed|jobs|preemptions|retries|reduce|memory|"
        "races|spurious|sleeps|patience|once|out|replay|input|near|shrink|report|"
        "html|break|feedback|suppressions|keep_going";
    uint64_t index;

    return !parse_word(span_of(option->key), passing, &index);
}

void mt_sched_each_lasting_option(const struct options *options,
                                  void (*visit)(void *context, const char *key, const char *value,
                                                bool is_path),
                                  void *context)
{
    for (const struct option *option = table; option < TABLE_END; option++) {
        const void *field = (const char *)options + option->offset;
        uint64_t number =
            option->type == PATH ? *(const char *)field != 0 : *(const uint64_t *)field;
        struct span words = span_of(option->usage), word = {"", 0};
        char value[64];

        if (number == option->initial || !is_lasting(option))
            continue;
        for (uint64_t i = 0; option->type == WORD && i <= number; i++)
            word = span_cut(&words, '|');
        if (option->type == WORD)
            snprintf(value, sizeof value, "%.*s", SPAN(word));
        else if (option->type == SECONDS)
            snprintf(value, sizeof value, "%" PRIu64 ".%03" PRIu64, number / 1000, number % 1000);
        else
            snprintf(value, sizeof value, "%" PRIu64, number);
        visit(context, option->key, option->type == PATH ? field : value, option->type == PATH);
    }
}

void mt_sched_options_help(FILE *stream)
{
    for (const struct option *option = table; option < TABLE_END; option++)
        fprintf(stream, "  %s=%s\n      %s\n", option->key, option->usage, option->help);
}

struct settings mt_sched_options_settings(const struct options *options)
{
    bool bounds_itself = options->strategy == STRATEGY_EXHAUSTIVE;

    return (struct settings){.rules_version = LATEST_RULES,
                             .weak_memory = options->memory == MEMORY_C11,
                             .races = options->races != RACES_UNCHECKED,
                             .exact_sleeps = options->exact_sleeps,
                             .sees_precompiled_atomics = options->precompiled,
                             .spurious_wake_ups = options->spurious,
                             .max_steps = (uint32_t)options->steps,
                             .max_preemptions =
                                 bounds_itself ? UNBOUNDED : (uint32_t)options->preemptions,
                             .patience = (uint32_t)options->patience};
}
