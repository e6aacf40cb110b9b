#include "sched/report/outline.h"

#include "sched/report/excerpt.h"
#include "sched/report/names.h"

enum {
    LONGEST_LOOP = 96,       /* in rows */
    MOST_SHOWN_SPAWNS = 4,   /* in a row */
    LONGEST_SHOWN_SET_UP = 4 /* in rows */
};

static const char *counted(unsigned count, const char *noun)
{
    return mt_sched_format("%u %s%s", count, noun, count == 1 ? "" : "s");
}

/* ---- The program ---- */

/* A history's operations are made of the list's calls, so show one or the other. */
static enum row_kind kind_of_operations(const struct trace *trace)
{
    for (unsigned i = 0; i < trace->row_count; i++)
        if (trace->rows[i].kind == ROW_OPERATION)
            return ROW_OPERATION;
    return ROW_CALL;
}

static unsigned add_part(struct outline *outline, const char *label, const struct row *row,
                         const struct row *end, unsigned thread, enum row_kind kind)
{
    struct part part = {label, 0,
                        (const char **)arena_allocate(MAX_LISTED_OPERATIONS * sizeof(char *))};

    for (; row < end; row++) {
        if (row->thread != thread)
            continue;
        if (row->kind == kind && part.count++ < MAX_LISTED_OPERATIONS)
            part.operations[part.count - 1] = row->text;
        else if (row->kind == ROW_RESULT && part.count - 1 < MAX_LISTED_OPERATIONS)
            part.operations[part.count - 1] =
                mt_sched_format("%s %s", part.operations[part.count - 1], row->text);
    }
    if (part.count)
        outline->parts[outline->part_count++] = part;
    return part.count;
}

static void outline_program(struct outline *outline, const struct report *report)
{
    const struct result *result = report->result;
    const struct row *rows = report->trace->rows, *end = rows + report->trace->row_count;
    const struct row *first = rows, *last = end;
    enum row_kind kind = kind_of_operations(report->trace);
    struct thread_set active = {0};
    unsigned operations = 0, threads = 0;

    for (const struct row *row = rows; row < end; row++)
        set_add(&active, row->thread);
    while (first < end && first->alone)
        first++;
    while (last > first && last[-1].alone)
        last--;
    add_part(outline, first < end ? "T0 first" : "T0", rows, first, 0, kind);
    FOR_EACH_THREAD (id, &active) {
        operations += add_part(outline, mt_sched_format("T%u", id), first, last, id, kind);
        threads++;
    }
    add_part(outline, "T0 last", last, end, 0, kind);
    if (first == end && outline->part_count)
        operations = outline->parts[0].count;

    outline->summary =
        mt_sched_format("%s, %s%s%s, %s, %s", counted(threads, "thread"),
                        outline->part_count ? counted(operations, "operation") : "",
                        outline->part_count ? ", " : "", counted(result->preemptions, "preemption"),
                        counted(result->stale_reads, "stale read"), counted(result->steps, "step"));
}

/* ---- The steps ---- */

static void add_row(struct outline *outline, const struct row *row)
{
    const char *place = row->at.line && !row->place ? mt_sched_where(row->at) : "";

    set_add(&outline->threads, row->thread);
    outline->lines[outline->line_count++] = (struct line){
        row, row->text, row->place ? outline->trace->text + row->place : place, false};
}

static void add_fold(struct outline *outline, const struct row *last, const char *text)
{
    outline->lines[outline->line_count++] = (struct line){last, text, "", true};
}

static bool rows_match(const struct row *a, const struct row *b)
{
    return !b->is_cited && a->thread == b->thread && a->at.line == b->at.line &&
           strcmp(a->text, b->text) == 0;
}

/* The shortest run of rows from here that repeats at once. Returns its length, or 0. */
static unsigned find_loop(const struct row *rows, unsigned count, unsigned *repeats)
{
    for (unsigned period = 1; period <= LONGEST_LOOP && 2 * period <= count; period++) {
        unsigned matched = 0;

        while (period + matched < count && rows_match(&rows[matched], &rows[period + matched]))
            matched++;
        *repeats = matched / period;
        if (*repeats * period > 1)
            return period;
    }
    return 0;
}

static unsigned count_spawns(const struct row *rows, unsigned count)
{
    unsigned spawns = 0;

    while (spawns < count && rows[spawns].kind == ROW_SPAWN && rows[spawns].step == rows->step)
        spawns++;
    return spawns;
}

static void outline_rows(struct outline *outline, const struct row *rows, unsigned count)
{
    for (unsigned i = 0, repeats = 0; i < count;) {
        unsigned spawns = count_spawns(rows + i, count - i);

        if (spawns > MOST_SHOWN_SPAWNS) {
            add_row(outline, &rows[i]);
            i += spawns - 1;
            add_fold(outline, &rows[i - 1], mt_sched_format("%u more threads", spawns - 2));
        }

        unsigned period = find_loop(rows + i, count - i, &repeats);
        for (unsigned end = i + (period ?: 1); i < end; i++)
            add_row(outline, &rows[i]);
        if (period) {
            i += period * repeats;
            add_fold(outline, &rows[i - 1],
                     mt_sched_format("the %s above: %s more, up to step %u",
                                     period == 1 ? "line" : counted(period, "line"),
                                     counted(repeats, "time"), rows[i - 1].step));
        }
    }
}

static void add_gap(struct outline *outline, const struct row *before, const struct row *after)
{
    const struct row *rows = outline->trace->rows;
    uint32_t first = before ? before->step + 1 : 1, last = after->step - row_is_step(after);
    const char *text = mt_sched_format("steps %u to %u are not shown", first, last);

    if (first == last)
        text = mt_sched_format("step %u is not shown", first);
    if (first > last)
        text = mt_sched_format("%s not shown",
                               counted((unsigned)(after - (before ?: rows)) - !!before, "line"));
    add_fold(outline, after > rows ? after - 1 : after, text);
    outline->is_abridged = true;
}

/* Outlines the rows from start on, or only the chosen ones. */
static void outline_runs(struct outline *outline, unsigned start, const bool *chosen)
{
    const struct row *rows = outline->trace->rows, *before = start ? &rows[start - 1] : NULL;
    unsigned count = outline->trace->row_count;

    for (unsigned end; start < count; start = end) {
        end = start + 1;
        if (chosen && !chosen[start])
            continue;
        while (end < count && (!chosen || chosen[end]) && rows[end].step <= rows[end - 1].step + 1)
            end++;
        if (before ? before + 1 < &rows[start] || before->step + 1 < rows[start].step : start)
            add_gap(outline, before, &rows[start]);
        outline_rows(outline, rows + start, end - start);
        before = &rows[end - 1];
    }
}

static void outline_steps(struct outline *outline, unsigned most_lines)
{
    const struct trace *trace = outline->trace;
    const struct row *rows = trace->rows;
    unsigned count = trace->row_count, start = 0;

    outline->lines = arena_allocate((3 * count + 2) * sizeof *outline->lines);
    while (!trace->keeps_every_step && start < count && rows[start].alone && !rows[start].is_cited)
        start++;
    if (start > LONGEST_SHOWN_SET_UP && start < count)
        add_fold(outline, &rows[start - 1],
                 mt_sched_format("T0 sets up, in %s", counted(rows[start - 1].step, "step")));
    else
        start = 0;
    outline_runs(outline, start, NULL);
    if (outline->line_count <= most_lines || trace->keeps_every_step)
        return;

    outline->line_count = 0;
    outline->threads = (struct thread_set){0};
    outline_runs(outline, 0, mt_sched_choose_rows(trace, most_lines));
}

const struct outline *mt_sched_outline(const struct report *report, unsigned most_lines)
{
    struct outline *outline = arena_zeroed(sizeof *outline);

    outline->trace = report->trace;
    outline_program(outline, report);
    outline_steps(outline, most_lines);
    return outline;
}
