#include <ctype.h>
#include <inttypes.h>

#include "sched/base/span.h"
#include "sched/files/replay_file.h"

/* ---- Decoding: what editors, shells and web pages do to a pasted file ---- */

/* Leaves ASCII with \n and spaces for all line ends and blanks, and ? for any other character. */
static size_t decode(char *text, size_t size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    bool little = size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]));
    bool big = size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]));
    size_t width = little || big ? 2 : 1, length = 0;
    unsigned previous = 0;

    for (size_t i = 0; i + width <= size; i += width) {
        unsigned c = width == 1 ? bytes[i] : (unsigned)bytes[i + big] | bytes[i + little] << 8;

        if (width == 1 && size - i >= 3 && memcmp(bytes + i, "\xef\xbb\xbf", 3) == 0) {
            c = 0xfeff;
            i += 2;
        } else if (width == 1 && size - i >= 2 && memcmp(bytes + i, "\xc2\xa0", 2) == 0) {
            c = bytes[++i];
        }
        if (c == '\r' || (c == '\n' && previous != '\r'))
            text[length++] = '\n';
        else if (c == '\t' || c == 0xa0 || c == 0xfeff || c == 0x1a)
            text[length++] = ' ';
        else if (c != '\n')
            text[length++] = (char)(c >= ' ' && c <= '~' ? c : '?');
        previous = c;
    }
    return length;
}

/* ---- Parsing ---- */

struct parser {
    struct span rest, line;
    struct recording *recording;
    struct parse_error *error;
    uint64_t steps_in_turns;
    bool ended;
};

__attribute__((format(printf, 2, 3))) static bool refuse(struct parser *parser, const char *format,
                                                         ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(parser->error->cause, sizeof parser->error->cause, format, arguments);
    va_end(arguments);
    return false;
}

/* Skips blank lines, comments, and the fences and quote marks of a bug report. */
static bool next_line(struct parser *parser)
{
    while (parser->rest.size) {
        struct span line = span_trim(span_cut(&parser->rest, '\n'));

        parser->error->line++;
        while (span_take(&line, ">"))
            line = span_trim(line);
        parser->line = line;
        if (line.size && !span_take(&line, "#") && !span_take(&line, "```"))
            return true;
    }
    return false;
}

static struct span next_word(struct parser *parser)
{
    struct span word = span_cut(&parser->line, ' ');

    parser->line = span_trim(parser->line);
    return word;
}

static bool refuse_truncated(struct parser *parser)
{
    return refuse(parser, "the file is truncated: it stops before its \"end\" line");
}

/* Reads the line "key value". */
static bool field(struct parser *parser, const char *key, struct span *value)
{
    if (!next_line(parser))
        return refuse_truncated(parser);

    struct span word = next_word(parser);
    if (!span_is(word, key))
        return refuse(parser, "expected \"%s\", not \"%.*s\"", key, SPAN(word));
    *value = parser->line;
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

    if (!next_line(parser) || !span_is(next_word(parser), "mt_sched") ||
        !span_is(next_word(parser), "replay")) {
        parser->error->foreign = true;
        parser->error->line = parser->error->line ?: 1;
        return refuse(parser,
                      "this is not a replay file: it does not begin with \"mt_sched replay\"");
    }
    if (!span_number(parser->line, 10, UINT64_MAX, &version) || !version)
        return refuse(parser, "\"%.*s\" is not a format version", SPAN(parser->line));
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

static bool parse_lists(struct parser *parser)
{
    while (next_line(parser)) {
        struct span key = next_word(parser);
        bool (*add)(struct parser *, struct span) = NULL;

        parser->ended = span_is(key, "end");
        if (parser->ended)
            return (!parser->line.size && !next_line(parser)) ||
                   refuse(parser, "there is more text after \"end\"");
        if (span_is(key, "choose"))
            add = add_datum;
        else if (span_is(key, "run"))
            add = add_turn;
        else if (span_is(key, "marks"))
            add = add_marks;
        else
            return refuse(parser, "expected choose, run, marks or end, not \"%.*s\"", SPAN(key));
        while (parser->line.size)
            if (!add(parser, next_word(parser)))
                return false;
    }
    return refuse_truncated(parser);
}

bool mt_sched_recording_parse(struct recording *recording, char *bytes, size_t size,
                              struct parse_error *error)
{
    struct parser parser = {{bytes, decode(bytes, size)}, {"", 0}, recording, error, 0, false};

    *error = (struct parse_error){0};
    recording->mark_count = recording->schedule.turn_count = recording->schedule.data_count = 0;
    if (!parse_version(&parser))
        return false;
    if (parse_fields(&parser) && parse_lists(&parser))
        return true;

    /* A line that makes no sense, with nothing after it, was most likely cut in two. */
    if (!parser.ended && !span_trim(parser.rest).size)
        refuse_truncated(&parser);
    return false;
}
