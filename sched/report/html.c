/* The report as one page that needs nothing else. Every stack and picture is written here: the
 * script only moves the cursor and chooses which to show. */
#include <inttypes.h>

#include "sched/base/span.h"
#include "sched/report/markup.h"
#include "sched/report/outline.h"

#define put mt_sched_put_html

enum {
    MOST_LINES = 1500,
    MOST_LANES = 3
};

static const char stylesheet[] =
    ":root{color-scheme:light dark;--ink:#1d2330;--faint:#667085;--paper:#fff;--panel:#f4f6fa;"
    "--rule:#d9dee8;--alarm:#c4262e;--here:#fff1bf;--cited:#fde7e8}"
    "@media(prefers-color-scheme:dark){:root{--ink:#e3e7ef;--faint:#97a1b3;--paper:#15181f;"
    "--panel:#1e232d;--rule:#333b4a;--alarm:#ff7b80;--here:#4a3f12;--cited:#45232a}}"
    "*{box-sizing:border-box}"
    "body{margin:0;height:100vh;display:grid;grid-template:auto 1fr/minmax(0,4fr) minmax(0,3fr);"
    "color:var(--ink);background:var(--paper);font:15px/1.45 system-ui,sans-serif}"
    "header,aside{padding:12px 20px;overflow:auto}"
    "header{grid-column:1/-1;max-height:34vh;border-bottom:1px solid var(--rule)}"
    "aside{background:var(--panel);border-left:1px solid var(--rule)}main{overflow:auto}"
    "@media(max-width:800px){body{grid-template:auto 1fr 1fr/minmax(0,1fr)}}"
    "h1{margin:0;font-size:20px;color:var(--alarm)}h2{margin:16px 0 4px;font-size:15px}"
    "aside>h2:first-child{margin-top:0}.hint{font-weight:400}"
    "p,pre,dl,dt,dd,figure{margin:2px 0}dl{display:grid;grid-template-columns:6em 1fr}"
    "pre,dl,table,svg,code{font:13px/1.5 ui-monospace,monospace}"
    "pre{white-space:pre-wrap;overflow-wrap:anywhere;tab-size:4}"
    "#command{user-select:all;background:var(--panel);padding:4px 8px;max-height:6em;overflow:auto}"
    "mark{background:var(--here);color:inherit}"
    "table{border-collapse:collapse;width:100%}"
    "th{position:sticky;top:0;background:var(--panel);text-align:left}"
    "td,th{padding:0 8px;border-left:1px solid var(--rule);vertical-align:top}"
    "td:first-child,td:last-child{white-space:nowrap;width:0}"
    "tbody tr{cursor:pointer;scroll-margin:3em}"
    "td:first-child,td:last-child,.fold,figcaption,.hint{color:var(--faint)}"
    ".call{font-weight:700}.switch td{border-top:1px solid var(--rule)}"
    ".preempts td{border-top:2px solid var(--alarm)}"
    ".cited{background:var(--cited)}.cited td{color:var(--alarm);font-weight:700}"
    ".here{background:var(--here)}"
    "svg{display:block;max-width:100%}svg *{stroke:var(--ink);fill:none}"
    "svg rect{fill:var(--paper)}svg text{fill:var(--ink);stroke:none;text-anchor:middle}"
    "svg .ghost{stroke:var(--faint);stroke-dasharray:3 3;fill:none}"
    "svg .held{stroke:var(--alarm);stroke-width:2.5}";

static const char script[] =
    "const all=s=>[...document.querySelectorAll(s)],rows=all('tbody tr');let at=0;"
    "function show(index){"
    "rows[at].classList.remove('here');"
    "at=Math.max(0,Math.min(rows.length-1,index));"
    "const row=rows[at],put=(id,text)=>document.getElementById(id).textContent=text;"
    "row.classList.add('here');row.scrollIntoView({block:'nearest'});"
    "put('step',row.dataset.step);put('doing',row.dataset.doing);"
    "for(const e of all('aside [data-picture]'))e.hidden=e.dataset.picture!==row.dataset.picture;"
    "for(const e of all('aside [data-stack]'))e.hidden=e.dataset.stack!==row.dataset.stack}"
    "addEventListener('keydown',e=>{"
    "const move={ArrowDown:1,ArrowRight:1,ArrowUp:-1,ArrowLeft:-1,Home:-1e9,End:1e9}[e.key];"
    "if(move&&!e.altKey){e.preventDefault();show(at+move)}});"
    "rows.forEach((row,index)=>row.onclick=()=>show(index));show(rows.length)";

static void put_header(FILE *stream, const struct report *report)
{
    const struct failure *failure = &report->result->failure;

    put(stream, "<header><h1>", report->scenario, ": ");
    put(stream, "", mt_sched_failure_heading(failure->kind), "</h1>\n");
    put(stream, "<p>", failure->verdict, "</p>\n");
    put(stream, "<p class=\"hint\">To reproduce:</p><pre id=\"command\">",
        report->command + strspn(report->command, " "), "</pre></header>\n");
}

/* ---- The steps. A few threads have a column each, and many share one. ---- */

static bool has_lanes(const struct outline *outline)
{
    return set_count(&outline->threads) <= MOST_LANES;
}

static void put_cells(FILE *stream, const struct outline *outline, const struct line *line)
{
    const struct row *row = line->row;
    const char *cell =
        row->kind == ROW_CALL || row->kind == ROW_OPERATION ? "<td class=\"call\">" : "<td>";

    if (row_is_step(row))
        fprintf(stream, "%u", row->step);
    fputs(row->preempts ? " preempts</td>" : "</td>", stream);
    if (!has_lanes(outline))
        fprintf(stream, "<td>T%u</td>", row->thread);
    FOR_EACH_THREAD (id, &outline->threads) {
        if (id == row->thread)
            put(stream, cell, line->text, "</td>");
        else if (has_lanes(outline))
            fputs("<td></td>", stream);
    }
    put(stream, "<td>", line->place, "</td></tr>\n");
}

static void put_line(FILE *stream, const struct outline *outline, const struct line *line,
                     bool switched)
{
    const struct row *row = line->row;
    const char *look = switched ? "switch" : "";

    if (line->is_fold)
        look = "fold";
    else if (row->preempts)
        look = "preempts";
    fprintf(stream, "<tr class=\"%s%s\" data-step=\"%u\" data-picture=\"%u\" data-stack=\"%u\"",
            look, row->is_cited && !line->is_fold ? " cited" : "", row->step, row->picture,
            line->is_fold ? 0 : row->stack_text);
    put(stream, " data-doing=\"",
        line->is_fold ? line->text : mt_sched_format("T%u: %s", row->thread, line->text),
        "\"><td>");
    if (!line->is_fold) {
        put_cells(stream, outline, line);
        return;
    }
    fprintf(stream, "</td><td colspan=\"%u\">",
            has_lanes(outline) ? set_count(&outline->threads) : 2);
    put(stream, "[", line->text, "]</td><td></td></tr>\n");
}

static void put_steps(FILE *stream, const struct outline *outline)
{
    fputs("<main><table><thead><tr><th>step</th>", stream);
    if (has_lanes(outline))
        FOR_EACH_THREAD (id, &outline->threads)
            fprintf(stream, "<th>T%u</th>", id);
    else
        fputs("<th>thread</th><th>does</th>", stream);
    fputs("<th>where</th></tr></thead><tbody>\n", stream);
    for (unsigned i = 0; i < outline->line_count; i++)
        put_line(stream, outline, &outline->lines[i],
                 i && outline->lines[i].row->thread != outline->lines[i - 1].row->thread);
    fputs("</tbody></table></main>\n", stream);
}

/* ---- The panel ---- */

static void put_stack(FILE *stream, const char *text)
{
    for (struct span rest = span_of(text); rest.size;) {
        struct span line = span_cut(&rest, '\n');
        const char *words = mt_sched_format("%.*s", (int)line.size, line.text);

        if (span_take(&line, "   >"))
            put(stream, "<mark>", words, "</mark>\n");
        else
            put(stream, "", words, "\n");
    }
}

static void put_stacks(FILE *stream, const struct outline *outline)
{
    bool *is_written = arena_zeroed(outline->trace->text_size);

    for (const struct line *line = outline->lines; line < outline->lines + outline->line_count;
         line++) {
        uint32_t start = line->row->stack_text;

        if (line->is_fold || !start || is_written[start])
            continue;
        is_written[start] = true;
        fprintf(stream, "<pre data-stack=\"%u\" hidden>", start);
        put_stack(stream, outline->trace->text + start);
        fputs("</pre>\n", stream);
    }
}

static void put_pictures(FILE *stream, const struct outline *outline)
{
    const struct trace *trace = outline->trace;
    unsigned drawn = 0;

    for (unsigned i = 0; i < outline->line_count; i++) {
        if (outline->lines[i].row->picture <= drawn)
            continue;
        drawn = outline->lines[i].row->picture;
        fprintf(stream,
                "<figure data-picture=\"%u\"%s><h2>The lists after it <span class=\"hint\">(a red "
                "cross is a locked pointer)</span></h2>",
                drawn, drawn == trace->picture_count ? "" : " hidden");
        mt_sched_put_html_picture(stream, &trace->pictures[drawn]);
        fputs("</figure>\n", stream);
    }
}

static void put_program(FILE *stream, const struct report *report, const struct outline *outline)
{
    put(stream, "<h2>The program</h2><p>", outline->summary, "");
    fprintf(stream, ", trace %016" PRIx64 "</p>\n<dl>", report->result->digest);
    for (const struct part *part = outline->parts; part < outline->parts + outline->part_count;
         part++) {
        put(stream, "<dt>", part->label, "</dt><dd>");
        for (unsigned i = 0; i < part->count && i < MAX_LISTED_OPERATIONS; i++)
            put(stream, i ? "; " : "", part->operations[i], "");
        fputs(part->count > MAX_LISTED_OPERATIONS ? "; ...</dd>\n" : "</dd>\n", stream);
    }
    fputs("</dl>", stream);
    if (*report->output)
        put(stream, "<h2>Its output</h2><pre>", report->output, "</pre>");
}

static void put_panel(FILE *stream, const struct report *report, const struct outline *outline)
{
    fprintf(
        stream,
        "<aside><h2>Step <span id=\"step\">%u</span> <span class=\"hint\">(the arrow keys move; "
        "red steps are in the verdict)</span></h2><p><code id=\"doing\"></code></p>\n",
        report->result->steps);
    put_stacks(stream, outline);
    put_pictures(stream, outline);
    if (*report->result->failure.details)
        put(stream, "<h2>The verdict</h2><pre id=\"details\">", report->result->failure.details,
            "</pre>\n");
    put_program(stream, report, outline);
    fputs("</aside>\n", stream);
}

void mt_sched_report_html(FILE *stream, const struct report *report)
{
    const struct outline *outline = mt_sched_outline(report, MOST_LINES);

    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
          "<meta name=\"viewport\" content=\"width=device-width\">",
          stream);
    put(stream, "<title>mt_sched: ", report->scenario, "</title>\n");
    fprintf(stream, "<style>%s</style></head><body>\n", stylesheet);
    put_header(stream, report);
    put_steps(stream, outline);
    put_panel(stream, report, outline);
    fprintf(stream, "<script>%s</script></body></html>\n", script);
}
