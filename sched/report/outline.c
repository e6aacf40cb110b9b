#include "sched/report/outline.h"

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
                        (const char **)arena_allocate((size_t)(end - row) * sizeof(char *))};

    for (; row < end; row++) {
        if (row->thread == thread && row->kind == kind)
            part.operations[part.count++] = row->text;
        else if (row->thread == thread && row->kind == ROW_RESULT && part.count)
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
    unsigned operations = 0, threads = 0;

    while (first < end && first->alone)
        first++;
    while (last > first && last[-1].alone)
        last--;
    add_part(outline, first < end ? "T0 first" : "T0", rows, first, 0, kind);
    FOR_EACH_THREAD (id, &outline->threads) {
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
    const char *place = row->at.line ? mt_sched_where(row->at) : "";

    outline->lines[outline->line_count++] = (struct line){
        row, row->text, row->place ? outline->trace->text + row->place : place, false};
}

static void add_fold(struct outline *outline, const struct row *last, const char *text)
{
    outline->lines[outline->line_count++] = (struct line){last, text, "", true};
}

static bool rows_match(const struct row *a, const struct row *b)
{
    return a->thread == b->thread && a->at.line == b->at.line && strcmp(a->text, b->text) == 0;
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

static void outline_steps(struct outline *outline, const struct trace *trace)
{
    const struct row *rows = trace->rows;
    unsigned count = trace->row_count, start = 0, gap = 1;

    outline->lines = arena_allocate((2 * count + 2) * sizeof *outline->lines);
    while (start < count && rows[start].alone)
        start++;
    if (start > LONGEST_SHOWN_SET_UP && start < count)
        add_fold(outline, &rows[start - 1],
                 mt_sched_format("T0 sets up, in %s", counted(rows[start - 1].step, "step")));
    else
        start = 0;

    for (gap += start; gap < count && rows[gap].step <= rows[gap - 1].step + 1;)
        gap++;
    outline_rows(outline, rows + start, (gap < count ? gap : count) - start);
    if (gap < count) {
        add_fold(outline, &rows[gap - 1],
                 mt_sched_format("steps %u to %u are not shown", rows[gap - 1].step + 1,
                                 rows[gap].step - 1));
        outline_rows(outline, rows + gap, count - gap);
    }
}

const struct outline *mt_sched_outline(const struct report *report)
{
    struct outline *outline = arena_zeroed(sizeof *outline);

    outline->trace = report->trace;
    for (unsigned i = 0; i < report->trace->row_count; i++)
        set_add(&outline->threads, report->trace->rows[i].thread);
    outline_program(outline, report);
    outline_steps(outline, report->trace);
    return outline;
}
