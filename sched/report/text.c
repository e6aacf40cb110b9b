#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/report/chains.h"
#include "sched/report/outline.h"

enum {
    WIDTH = 100,
    WIDEST_LANE = 18,
    WIDEST_PLACE = 28,
    NARROWEST_TEXT = 40,
    MOST_LINES = 60,
    MOST_LINES_OF_OUTPUT = 20
};

#define BOLD "1"
#define FAINT "2"
#define ALARM "1;31"

/* ---- A writer that knows its column ---- */

struct pen {
    FILE *stream;
    bool colour;
    int column;
    size_t used;
    char line[512]; /* standard error has no buffer */
};

static struct pen pen_for(FILE *stream)
{
    return (struct pen){stream, REAL(isatty)(fileno(stream)) && !getenv("NO_COLOR"), 0};
}

static void flush(struct pen *pen)
{
    fwrite(pen->line, 1, pen->used, pen->stream);
    pen->used = 0;
}

static void emit(struct pen *pen, char byte)
{
    pen->line[pen->used++] = byte;
    if (byte == '\n' || pen->used == sizeof pen->line)
        flush(pen);
}

static void style(struct pen *pen, const char *code)
{
    for (const char *c = pen->colour ? mt_sched_format("\033[0;%sm", code) : ""; *c; c++)
        emit(pen, *c);
}

static void new_line(struct pen *pen)
{
    style(pen, "0");
    emit(pen, '\n');
    pen->column = 0;
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* A name from the program must not be able to drive the terminal. */
static void put_bytes(struct pen *pen, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bool control = (unsigned char)text[i] < ' ' || text[i] == 0x7f;

        emit(pen, (char)(control ? ' ' : text[i]));
        pen->column += !continues_character(text[i]);
    }
}

static void put(struct pen *pen, const char *text)
{
    put_bytes(pen, text, strlen(text));
}

static void move_to(struct pen *pen, int column)
{
    while (pen->column < column)
        put(pen, " ");
}

/* Writes what fits before the limit, ending at a space if there is one. Returns the rest. */
static const char *put_some(struct pen *pen, const char *text, int limit)
{
    size_t room = limit > pen->column + 4 ? (size_t)(limit - pen->column) : 4;
    size_t size = strlen(text);

    if (size > room) {
        for (size = room; size && text[size] != ' ';)
            size--;
        if (!size)
            for (size = room; size > 1 && continues_character(text[size]);)
                size--;
    }
    put_bytes(pen, text, size);
    return text + size + (text[size] == ' ');
}

static void put_wrapped(struct pen *pen, const char *text, int indent)
{
    while (*(text = put_some(pen, text, WIDTH))) {
        new_line(pen);
        move_to(pen, indent);
    }
}

/* Keeps an item whole by starting a new line for it, if that helps. */
static void put_item(struct pen *pen, const char *separator, const char *item, int indent)
{
    if (pen->column > indent && pen->column + strlen(separator) + strlen(item) >= WIDTH) {
        put_bytes(pen, separator, strcspn(separator, " "));
        new_line(pen);
    } else if (pen->column > indent) {
        put(pen, separator);
    }
    move_to(pen, indent);
    put_wrapped(pen, item, indent);
}

static void put_heading(struct pen *pen, const char *heading, const char *text)
{
    new_line(pen);
    style(pen, BOLD);
    put(pen, heading);
    style(pen, "0");
    put_wrapped(pen, text, 2);
    new_line(pen);
}

/* ---- The sections ---- */

void mt_sched_report_headline(FILE *stream, const struct failure *failure)
{
    struct pen pen = pen_for(stream);

    style(&pen, ALARM);
    put(&pen, "mt_sched: ");
    put(&pen, mt_sched_failure_heading(failure->kind));
    put(&pen, ": ");
    style(&pen, BOLD);
    put_wrapped(&pen, failure->verdict, 2);
    new_line(&pen);
}

void mt_sched_report_verdict(FILE *stream, const struct failure *failure)
{
    struct pen pen = pen_for(stream);

    mt_sched_report_headline(stream, failure);
    for (const char *line = failure->details; *line;) {
        int size = (int)strcspn(line, "\n");

        move_to(&pen, 4);
        if (*line == ' ')
            put_bytes(&pen, line, (size_t)size);
        else
            put_wrapped(&pen, mt_sched_format("%.*s", size, line), 6);
        new_line(&pen);
        line += size + (line[size] == '\n');
    }
}

static void put_program(struct pen *pen, const struct outline *outline)
{
    put_heading(pen, "Program: ", outline->summary);
    for (const struct part *part = outline->parts; part < outline->parts + outline->part_count;
         part++) {
        move_to(pen, 2);
        put(pen, part->label);
        for (unsigned i = 0; i < part->count && i < MAX_LISTED_OPERATIONS; i++)
            put_item(pen, "; ", part->operations[i], 12);
        if (part->count > MAX_LISTED_OPERATIONS)
            put_item(pen, "; ", "...", 12);
        new_line(pen);
    }
}

/* A thread's text starts in its lane, and may run on over the lanes to its right. With too many
 * threads for lanes there is one, and a switch names the thread. */
struct layout {
    int margin; /* for the step's number and the mark of a switch */
    int lane_width, place_column;
    int lane[MAX_THREADS];
};

static struct layout lay_out_lanes(const struct outline *outline, uint32_t steps)
{
    struct layout layout = {.margin = 5 + snprintf(NULL, 0, "%u", steps)};
    int lanes = 0, place_width = 0;

    FOR_EACH_THREAD (id, &outline->threads)
        layout.lane[id] = lanes++;
    for (unsigned i = 0; i < outline->line_count; i++)
        if (place_width < (int)strlen(outline->lines[i].place))
            place_width = (int)strlen(outline->lines[i].place);
    layout.place_column = WIDTH - (place_width < WIDEST_PLACE ? place_width : WIDEST_PLACE);
    layout.lane_width =
        (layout.place_column - layout.margin - NARROWEST_TEXT) / (lanes > 1 ? lanes - 1 : 1);
    if (layout.lane_width > WIDEST_LANE)
        layout.lane_width = WIDEST_LANE;
    if (layout.lane_width < 4)
        layout.lane_width = 0;
    return layout;
}

static void move_to_lane(struct pen *pen, const struct layout *layout, unsigned thread)
{
    static const char *const colours[] = {"39", "36", "33", "35", "32", "34"};

    style(pen, FAINT);
    for (int lane = 0; layout->lane_width && lane < layout->lane[thread]; lane++) {
        move_to(pen, layout->margin + lane * layout->lane_width);
        put(pen, "|");
    }
    move_to(pen, layout->margin + layout->lane[thread] * layout->lane_width);
    style(pen, colours[thread ? 1 + (thread - 1) % 5 : 0]);
}

static void put_line(struct pen *pen, const struct layout *layout, const struct line *line,
                     bool switched)
{
    const struct row *row = line->row;
    const char *text = line->text;
    size_t excess = strlen(line->place) > WIDEST_PLACE ? strlen(line->place) - WIDEST_PLACE : 0;

    if (row_is_step(row))
        put(pen, mt_sched_format("%*u", layout->margin - 3, row->step));
    if (switched) {
        move_to(pen, layout->margin - 2);
        style(pen, row->preempts ? ALARM : "0");
        put(pen, row->preempts ? "!" : ">");
    }
    if (row->is_cited) {
        move_to(pen, layout->margin - 1);
        style(pen, ALARM);
        put(pen, "*");
    }
    if (switched && !layout->lane_width)
        text = mt_sched_format("T%u: %s", row->thread, text);
    move_to_lane(pen, layout, row->thread);
    if (row->kind == ROW_STEP)
        put(pen, "  ");
    text = put_some(pen, text, layout->place_column - 1);
    if (*line->place) {
        move_to(pen, layout->place_column);
        style(pen, FAINT);
        put(pen, line->place + excess);
    }
    for (new_line(pen); *text; new_line(pen)) {
        move_to_lane(pen, layout, row->thread);
        put(pen, "    ");
        text = put_some(pen, text, layout->place_column - 1);
    }
}

static void put_steps(struct pen *pen, const struct outline *outline, const struct result *result)
{
    struct layout layout = lay_out_lanes(outline, result->steps);
    unsigned running = 0;

    put_heading(pen, "Steps: ",
                mt_sched_format("trace %016" PRIx64
                                " (> is a switch, ! a preemption, * is in the verdict)",
                                result->digest));
    if (layout.lane_width) {
        style(pen, BOLD);
        FOR_EACH_THREAD (id, &outline->threads) {
            move_to(pen, layout.margin + layout.lane[id] * layout.lane_width);
            put(pen, mt_sched_format("T%u", id));
        }
        new_line(pen);
    }
    for (const struct line *line = outline->lines; line < outline->lines + outline->line_count;
         line++) {
        if (line->is_fold) {
            move_to(pen, layout.margin);
            style(pen, FAINT);
            put(pen, mt_sched_format("[%s]", line->text));
            new_line(pen);
        } else {
            put_line(pen, &layout, line, line->row->thread != running || line->row->preempts);
        }
        running = line->is_fold ? running : line->row->thread;
    }
    if (outline->is_abridged && !outline->trace->keeps_every_step) {
        put(pen, "The option report=full shows every step.");
        new_line(pen);
    }
}

static const char *joint_glyph(struct joint joint)
{
    if (joint.one_way)
        return joint.next_held ? "x-->" : "--->";
    if (joint.next_held)
        return joint.prev_held ? "x  x" : "x <=";
    return joint.prev_held ? "=> x" : "<==>";
}

static void put_picture(struct pen *pen, const struct picture *picture)
{
    struct drawing *drawing = arena_allocate(sizeof *drawing);

    mt_sched_lay_out(drawing, picture);
    put_heading(pen, "The lists at the failure: ", "(x is a locked pointer, ---> has no way back)");
    for (const struct chain *chain = drawing->chains;
         chain < drawing->chains + drawing->chain_count; chain++) {
        put_item(pen, "", chain->labels[0], 2);
        for (unsigned i = 1; i < chain->count; i++)
            put_item(pen, " ",
                     mt_sched_format("%s %s", joint_glyph(chain->joints[i - 1]), chain->labels[i]),
                     2);
        new_line(pen);
    }
    for (unsigned i = 0; i < drawing->remark_count; i++)
        put_item(pen, "; ", drawing->remarks[i], 4);
    if (drawing->remark_count)
        new_line(pen);
}

static void put_output(struct pen *pen, const char *output, bool is_wanted_whole)
{
    const char *end = output + strlen(output), *start = end - 1;

    for (unsigned lines = 0; start > output; start--)
        if (start[-1] == '\n' && ++lines == MOST_LINES_OF_OUTPUT && !is_wanted_whole)
            break;
    put_heading(pen,
                start > output ? "The end of the program's output:" : "The program's output:", "");
    fputs(start, pen->stream);
    if (end[-1] != '\n')
        new_line(pen);
}

void mt_sched_report_text(FILE *stream, const struct report *report)
{
    const struct trace *trace = report->trace;
    const struct outline *outline = mt_sched_outline(report, MOST_LINES);
    struct pen pen = pen_for(stream);

    put_program(&pen, outline);
    put_steps(&pen, outline, report->result);
    if (trace->picture_count)
        put_picture(&pen, &trace->pictures[trace->picture_count]);
    if (*report->output)
        put_output(&pen, report->output,
                   trace->keeps_every_step || report->result->failure.kind == FAILURE_SANITIZER ||
                       report->result->failure.kind == FAILURE_LEAK);
    new_line(&pen);
    mt_sched_report_verdict(stream, &report->result->failure);
    new_line(&pen);
}
