#include <ctype.h>
#include <inttypes.h>

#include "sched/files/paste.h"
#include "sched/files/replay_file.h"
#include "sched/files/suppressions.h"

enum {
    FIELD_COUNT = 7
};

struct parser {
    struct paste paste;
    struct recording *recording;
    struct parse_error *error;
    uint64_t steps_in_turns;
};

typedef bool word_adder(struct parser *parser, struct span word);

__attribute__((format(printf, 2, 3))) static bool refuse(struct parser *parser, const char *format,
                                                         ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(parser->error->cause, sizeof parser->error->cause, format, arguments);
    va_end(arguments);
    return false;
}

static bool next_line(struct parser *parser)
{
    return mt_sched_paste_next_line(&parser->paste);
}

static struct span next_word(struct parser *parser)
{
    struct span word = span_cut(&parser->paste.line, ' ');

    parser->paste.line = span_trim(parser->paste.line);
    return word;
}

static bool is_key(struct span word)
{
    static const char *const keys[] = {
        "scenario", "failure", "memory", "races",    "patience", "steps",  "trace",       "choose",
        "run",      "marks",   "pass",   "suppress", "switch",   "sleeps", "precompiled", "end"};

    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (span_is(word, keys[i]))
            return true;
    return false;
}

/* In a log, the lines of other programs may come in between. */
static bool may_be_anothers(const struct parser *parser, struct span first_word)
{
    return parser->paste.prefix.size && !(parser->paste.has_prefix && is_key(first_word));
}

static bool refuse_truncated(struct parser *parser)
{
    return refuse(parser, "the file is truncated: it stops before its \"end\" line");
}

/* Reads "key value", which a mail program may have put on two lines. */
static bool field(struct parser *parser, const char *key, struct span *value)
{
    for (;;) {
        if (!next_line(parser))
            return refuse_truncated(parser);

        struct span word = next_word(parser);
        if (span_is(word, key))
            break;
        if (!may_be_anothers(parser, word))
            return refuse(parser, "expected \"%s\", not \"%.*s\"", key, SPAN(word));
    }

    struct paste after = parser->paste;
    if (!after.line.size && mt_sched_paste_next_line(&after) &&
        !memchr(after.line.text, ' ', after.line.size))
        parser->paste = after;
    *value = parser->paste.line;
    return value->size || refuse(parser, "\"%s\" has no value", key);
}

static bool number_field(struct parser *parser, const char *key, unsigned base, uint64_t most,
                         uint64_t *number)
{
    struct span value = {"", 0};

    return field(parser, key, &value) &&
           (span_number(value, base, most, number) ||
            refuse(parser, "\"%.*s\" is not a valid number for \"%s\"", SPAN(value), key));
}

static bool parse_version(struct parser *parser)
{
    uint64_t version;

    if (!span_number(parser->paste.line, 10, UINT64_MAX, &version) || !version)
        return refuse(parser, "\"%.*s\" is not a format version", SPAN(parser->paste.line));
    parser->recording->settings = (struct settings){.rules_version = (uint8_t)version};
    return version <= LATEST_RULES ||
           refuse(parser, "version %" PRIu64 " is newer than this mt_sched, which reads up to %d",
                  version, LATEST_RULES);
}

static bool parse_failure(struct parser *parser)
{
    struct span word = {"", 0};

    if (!field(parser, "failure", &word))
        return false;
    for (enum failure_kind kind = FAILURE_NONE; kind < FAILURE_KIND_COUNT; kind++) {
        parser->recording->failure = kind;
        if (span_is(word, mt_sched_failure_word(kind)))
            return true;
    }
    return refuse(parser, "\"%.*s\" is not a kind of failure", SPAN(word));
}

static bool parse_fields(struct parser *parser)
{
    struct recording *recording = parser->recording;
    struct span scenario = {"", 0}, memory = {"", 0};
    uint64_t races = 0, patience = 0, steps = 0;

    if (!field(parser, "scenario", &scenario))
        return false;
    if (scenario.size >= sizeof recording->scenario)
        return refuse(parser, "the scenario's name is over %zu bytes",
                      sizeof recording->scenario - 1);
    if (!parse_failure(parser) || !field(parser, "memory", &memory))
        return false;
    if (!span_is(memory, "c11") && !span_is(memory, "sc"))
        return refuse(parser, "memory is c11 or sc, not \"%.*s\"", SPAN(memory));
    if (!number_field(parser, "races", 10, 1, &races) ||
        !number_field(parser, "patience", 10, MOST_STEPS, &patience) ||
        !number_field(parser, "steps", 10, MOST_STEPS, &steps) ||
        !number_field(parser, "trace", 16, UINT64_MAX, &recording->expected.digest))
        return false;

    snprintf(recording->scenario, sizeof recording->scenario, "%.*s", (int)scenario.size,
             scenario.text);
    recording->settings.weak_memory = span_is(memory, "c11");
    recording->settings.races = races;
    recording->settings.known_races = &recording->known_races;
    recording->settings.patience = (uint32_t)patience;
    recording->expected.steps = (uint32_t)steps;
    return true;
}

static bool add_datum(struct parser *parser, struct span word)
{
    struct schedule *schedule = &parser->recording->schedule;
    uint64_t number;

    if (!span_number(word, 10, UINT32_MAX, &number))
        return refuse(parser, "\"%.*s\" is not a valid number for \"choose\"", SPAN(word));
    if (schedule->data_count == MAX_DATA)
        return refuse(parser, "there are more than %d numbers to choose", MAX_DATA);
    schedule->data[schedule->data_count++] = (uint32_t)number;
    return true;
}

static bool add_answer(struct parser *parser, enum question_kind question, struct span digits)
{
    struct schedule *schedule = &parser->recording->schedule;
    uint64_t answer;

    if (!span_number(digits, 10, UINT8_MAX, &answer) || !answer)
        return refuse(parser, "%s takes 1 to 255, not \"%.*s\"", answer_words[question],
                      SPAN(digits));
    if (!schedule->turn_count || schedule->turns[schedule->turn_count - 1].answer)
        return refuse(parser, "%s must come right after a turn", answer_words[question]);
    schedule->turns[schedule->turn_count - 1].question = (uint8_t)question;
    schedule->turns[schedule->turn_count - 1].answer = (uint8_t)answer;
    return true;
}

static bool add_turn(struct parser *parser, struct span word)
{
    struct schedule *schedule = &parser->recording->schedule;
    struct span rest = word;
    uint64_t thread, steps;

    for (unsigned kind = QUESTION_STORE; kind < sizeof answer_words / sizeof *answer_words; kind++)
        if (span_take(&rest, answer_words[kind]))
            return add_answer(parser, kind, rest);
    if (!span_take(&rest, "T") ||
        !span_number(span_cut(&rest, 'x'), 10, MAX_THREADS - 1, &thread) ||
        !span_number(rest, 10, MOST_STEPS, &steps) || !steps)
        return refuse(parser, "\"%.*s\" is not a turn, such as T1x5", SPAN(word));
    if (schedule->turn_count == MAX_TURNS)
        return refuse(parser, "there are more than %d turns", MAX_TURNS);
    parser->steps_in_turns += steps;
    if (parser->steps_in_turns > parser->recording->expected.steps)
        return refuse(parser, "the turns add up to more than \"steps\"");
    schedule->turns[schedule->turn_count++] =
        (struct turn){.thread = (uint16_t)thread, .steps = (uint32_t)steps};
    return true;
}

static bool add_marks(struct parser *parser, struct span word)
{
    struct recording *recording = parser->recording;

    if (word.size > MAX_MARKS - recording->mark_count)
        return refuse(parser, "there are more than %d marks", MAX_MARKS);
    for (size_t i = 0; i < word.size; i++) {
        if (!isalnum((unsigned char)word.text[i]))
            return refuse(parser, "a mark is a letter or a digit, not \"%c\"", word.text[i]);
        recording->marks[recording->mark_count++] = word.text[i];
    }
    return true;
}

static bool add_site(struct parser *parser, struct sites_in_order *sites, struct span word)
{
    uint64_t site;

    if (!span_number(word, 16, UINT64_MAX, &site))
        return refuse(parser, "\"%.*s\" is not a hexadecimal number", SPAN(word));
    return sites_add(sites, site) || refuse(parser, "there are more than %d sites", MAX_SITES);
}

static bool add_switch_point(struct parser *parser, struct span word)
{
    return add_site(parser, &parser->recording->known_races.switch_points, word);
}

static bool add_passing_race(struct parser *parser, struct span word)
{
    struct known_races *known = &parser->recording->known_races;

    known->all_pass |= span_is(word, "all");
    return span_is(word, "all") || add_site(parser, &known->reported, word);
}

/* A pattern may have spaces in it, so this takes the rest of the line. */
static bool add_suppression(struct parser *parser, struct span word)
{
    struct span line =
        parser->paste.line.size
            ? (struct span){word.text,
                            (size_t)(parser->paste.line.text - word.text) + parser->paste.line.size}
            : word;
    const char *error = mt_sched_suppression_add(&parser->recording->known_races, line);

    parser->paste.line.size = 0;
    return !error || refuse(parser, "%s", error);
}

static bool add_words(struct parser *parser, word_adder *add)
{
    while (parser->paste.line.size)
        if (!add(parser, next_word(parser)))
            return false;
    return true;
}

/* Takes the line as the rest of one that was wrapped, if all of it makes sense as that. */
static bool add_wrapped_words(struct parser *parser, word_adder *add)
{
    struct recording *recording = parser->recording;
    struct schedule *schedule = &recording->schedule;
    uint32_t turn_count = schedule->turn_count, data_count = schedule->data_count;
    struct turn last = schedule->turns[turn_count ? turn_count - 1 : 0];
    unsigned mark_count = recording->mark_count;
    struct parser attempt = *parser;

    if (add_words(&attempt, add) && recording->mark_count <= recording->expected.steps) {
        *parser = attempt;
        return true;
    }
    schedule->turn_count = turn_count;
    schedule->data_count = data_count;
    schedule->turns[turn_count ? turn_count - 1 : 0] = last;
    recording->mark_count = mark_count;
    return false;
}

static word_adder *adder_for(struct span key)
{
    if (span_is(key, "choose"))
        return add_datum;
    if (span_is(key, "run"))
        return add_turn;
    if (span_is(key, "pass"))
        return add_passing_race;
    if (span_is(key, "suppress"))
        return add_suppression;
    if (span_is(key, "switch"))
        return add_switch_point;
    return span_is(key, "marks") ? add_marks : NULL;
}

static bool parse_lists(struct parser *parser)
{
    word_adder *open_list = NULL;

    while (next_line(parser)) {
        struct span whole = parser->paste.line, key = next_word(parser);
        word_adder *add = adder_for(key);

        if (span_is(whole, "end") || span_is(whole, "end```"))
            return true;
        if (span_is(whole, "sleeps exact")) {
            parser->recording->settings.exact_sleeps = true;
        } else if (span_is(whole, "precompiled atomics")) {
            parser->recording->settings.sees_precompiled_atomics = true;
        } else if (add && !may_be_anothers(parser, key)) {
            if (!add_words(parser, add))
                return false;
        } else if (!add || !add_wrapped_words(parser, add)) {
            parser->paste.line = whole;
            add = open_list;
            if (!(add && add_wrapped_words(parser, add)) && !may_be_anothers(parser, key))
                return refuse(
                    parser,
                    "expected choose, run, marks, pass, suppress, switch or end, not \"%.*s\"",
                    SPAN(whole));
        }

        /* A full line of marks has lost nothing to wrapping. */
        bool is_full = add == add_marks && whole.size > strlen("marks") &&
                       parser->recording->mark_count % MARKS_A_LINE == 0;
        open_list = is_full || add == add_suppression ? NULL : add;
    }
    return refuse_truncated(parser);
}

/* Text may speak of a replay without being one. A real header has a scenario on the next line, or
 * at least a version and nothing more. */
static bool find_header(struct paste *paste)
{
    struct paste best = *paste;
    int best_rank = -1;

    for (struct paste each = *paste; best_rank < 2 && mt_sched_paste_find_header(&each);) {
        struct paste next = each;
        uint64_t version;
        int rank = span_number(each.line, 10, UINT64_MAX, &version);

        if (mt_sched_paste_next_line(&next) && span_is(span_cut(&next.line, ' '), "scenario"))
            rank = 2;
        if (rank > best_rank) {
            best = each;
            best_rank = rank;
        }
    }
    *paste = best;
    return best_rank >= 0;
}

static bool parse_one(struct parser *parser)
{
    struct recording *recording = parser->recording;

    parser->steps_in_turns = 0;
    recording->mark_count = recording->schedule.turn_count = recording->schedule.data_count = 0;
    known_races_clear(&recording->known_races);
    if (!parse_version(parser))
        return false;
    if (parse_fields(parser) && parse_lists(parser))
        return true;

    /* A line that makes no sense, with nothing after it, was most likely cut in two. */
    if (!span_trim(parser->paste.rest).size)
        refuse_truncated(parser);
    return false;
}

/* A log may show one replay twice, but which of two is meant is not for us to guess. */
static bool has_no_other(struct parser *parser)
{
    struct parser rest = *parser;
    uint64_t digest;

    while (mt_sched_paste_find_header(&rest.paste)) {
        struct parser ahead = rest;

        for (unsigned i = 0; i < FIELD_COUNT && next_line(&ahead); i++) {
            if (span_is(next_word(&ahead), "trace") &&
                span_number(ahead.paste.line, 16, UINT64_MAX, &digest) &&
                digest != parser->recording->expected.digest) {
                parser->paste = rest.paste;
                return refuse(parser, "a second replay begins here: keep only the one to run");
            }
        }
    }
    return true;
}

bool mt_sched_recording_parse(struct recording *recording, char *bytes, size_t size,
                              struct parse_error *error)
{
    struct parser parser = {mt_sched_paste_open(bytes, size), recording, error, 0};

    *error = (struct parse_error){.line = 1, .foreign = !find_header(&parser.paste)};
    if (error->foreign)
        return refuse(&parser, "this is not a replay file: it has no line \"mt_sched replay\"");

    bool is_valid = parse_one(&parser) && has_no_other(&parser);
    error->line = parser.paste.number;
    return is_valid;
}
