#include <inttypes.h>

#include "sched/base/span.h"
#include "sched/files/replay_file.h"

enum {
    LINE_WIDTH = 72 /* so that no mail program wraps it */
};

void mt_sched_recording_make(struct recording *recording, const char *scenario,
                             const struct settings *settings, const struct result *result,
                             const struct trace *trace)
{
    struct schedule *schedule = &recording->schedule;

    snprintf(recording->scenario, sizeof recording->scenario, "%s", scenario);
    recording->failure = result->failure.kind;
    recording->settings = *settings;
    recording->settings.sees_precompiled_atomics = result->omissions & OMITS_PRECOMPILED_ACCESSES;
    recording->expected = (struct expectation){result->steps, result->digest};
    recording->mark_count = trace ? trace->mark_count : 0;
    if (trace)
        memcpy(recording->marks, trace->marks, trace->mark_count);
    schedule_copy(schedule, &result->schedule);
    schedule->turn_count = result->settled_turns;
    while (schedule->data_count && !schedule->data[schedule->data_count - 1])
        schedule->data_count--;
}

/* A list of words, on as many lines as it needs, each beginning with the key. */
struct list {
    FILE *stream;
    const char *key;
    int column;
};

static void add_word(struct list *list, const char *word)
{
    if (list->column && list->column + 1 + (int)strlen(word) > LINE_WIDTH) {
        fputc('\n', list->stream);
        list->column = 0;
    }
    if (!list->column)
        list->column = fprintf(list->stream, "%s", list->key);
    list->column += fprintf(list->stream, " %s", word);
}

static void end_list(const struct list *list)
{
    if (list->column)
        fputc('\n', list->stream);
}

static void print_schedule(FILE *stream, const struct schedule *schedule)
{
    struct list data = {stream, "choose", 0}, turns = {stream, "run", 0};
    char word[48];

    for (uint32_t i = 0; i < schedule->data_count; i++) {
        snprintf(word, sizeof word, "%" PRIu32, schedule->data[i]);
        add_word(&data, word);
    }
    end_list(&data);
    for (uint32_t i = 0; i < schedule->turn_count; i++) {
        const struct turn *turn = &schedule->turns[i];

        snprintf(word, sizeof word, "T%ux%" PRIu32, turn->thread, turn->steps);
        add_word(&turns, word);
        if (turn->answer) {
            snprintf(word, sizeof word, "%s%u", answer_words[turn->question], turn->answer);
            add_word(&turns, word);
        }
    }
    end_list(&turns);
}

static void print_sites(FILE *stream, const char *key, const struct sites_in_order *sites)
{
    struct list list = {stream, key, 0};
    char word[24];

    for (unsigned i = 0; i < sites->count; i++) {
        snprintf(word, sizeof word, "%" PRIx64, sites->each[i]);
        add_word(&list, word);
    }
    end_list(&list);
}

static void print_known_races(FILE *stream, const struct known_races *known)
{
    if (known->all_pass)
        fputs("pass all\n", stream);
    print_sites(stream, "pass", &known->reported);
    for (struct span rest = span_of(known->suppressions); rest.size;) {
        struct span line = span_cut(&rest, '\n');

        fprintf(stream, "suppress %.*s\n", (int)line.size, line.text);
    }
    print_sites(stream, "switch", &known->switch_points);
}

void mt_sched_recording_print(FILE *stream, const struct recording *recording)
{
    const struct settings *settings = &recording->settings;

    fprintf(stream, "mt_sched replay %d\nscenario %s\nfailure %s\n", settings->rules_version,
            recording->scenario, mt_sched_failure_word(recording->failure));
    fprintf(stream, "memory %s\nraces %d\npatience %" PRIu32 "\n",
            settings->weak_memory ? "c11" : "sc", settings->races, settings->patience);
    fprintf(stream, "steps %" PRIu32 "\ntrace %016" PRIx64 "\n", recording->expected.steps,
            recording->expected.digest);
    if (settings->known_races)
        print_known_races(stream, settings->known_races);
    if (settings->exact_sleeps)
        fputs("sleeps exact\n", stream);
    if (settings->sees_precompiled_atomics)
        fputs("precompiled atomics\n", stream);
    print_schedule(stream, &recording->schedule);
    for (unsigned i = 0; i < recording->mark_count; i += MARKS_A_LINE) {
        unsigned left = recording->mark_count - i;

        fprintf(stream, "marks %.*s\n", (int)(left < MARKS_A_LINE ? left : MARKS_A_LINE),
                recording->marks + i);
    }
    fputs("end\n", stream);
}
