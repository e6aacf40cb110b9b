/* The report as one page that needs nothing else. Every picture is drawn here: the script only
 * moves the cursor and chooses which to show. */
#include <inttypes.h>

#include "sched/report/chains.h"
#include "sched/report/outline.h"

static const char stylesheet[] =
    ":root{color-scheme:light dark;--ink:#1d2330;--faint:#667085;--paper:#fff;--panel:#f4f6fa;"
    "--rule:#d9dee8;--alarm:#c4262e;--here:#fff1bf}"
    "@media(prefers-color-scheme:dark){:root{--ink:#e3e7ef;--faint:#97a1b3;--paper:#15181f;"
    "--panel:#1e232d;--rule:#333b4a;--alarm:#ff7b80;--here:#4a3f12}}"
    "*{box-sizing:border-box}"
    "body{margin:0;height:100vh;display:flex;flex-direction:column;color:var(--ink);"
    "background:var(--paper);font:15px/1.45 system-ui,sans-serif}"
    "header,aside{padding:12px 20px;overflow:auto;flex:none;max-height:36vh}"
    "aside{background:var(--panel);border-top:1px solid var(--rule);min-height:24vh}"
    "main{flex:1;overflow:auto;border-top:1px solid var(--rule)}"
    "h1{margin:0;font-size:20px;color:var(--alarm)}h2{margin:8px 0 2px;font-size:15px}"
    "p,pre,dl,dt,dd,figure{margin:2px 0}dl{display:grid;grid-template-columns:6em 1fr}"
    "pre,dl,table,svg{font:13px/1.5 ui-monospace,monospace}pre{white-space:pre-wrap}"
    "table{border-collapse:collapse;width:100%}"
    "th{position:sticky;top:0;background:var(--panel);text-align:left}"
    "td,th{padding:0 10px;white-space:pre;border-left:1px solid var(--rule)}"
    "tbody tr{cursor:pointer;scroll-margin:3em}"
    "td:first-child,td:last-child,.fold,figcaption,.hint{color:var(--faint)}"
    ".call{font-weight:700}.switch td{border-top:1px solid var(--rule)}"
    ".preempts td{border-top:2px solid var(--alarm)}.here{background:var(--here)}"
    "svg{display:block}svg *{stroke:var(--ink);fill:none}"
    "svg rect{fill:var(--paper)}svg text{fill:var(--ink);stroke:none;text-anchor:middle}"
    "svg .ghost{stroke:var(--faint);stroke-dasharray:3 3;fill:none}"
    "svg .held{stroke:var(--alarm);stroke-width:2.5}";

static const char script[] =
    "const rows=[...document.querySelectorAll('tbody tr')];let at=rows.length-1;"
    "function show(index){"
    "rows[at].classList.remove('here');"
    "at=Math.max(0,Math.min(rows.length-1,index));"
    "rows[at].classList.add('here');rows[at].scrollIntoView({block:'nearest'});"
    "document.getElementById('step').textContent=rows[at].dataset.step;"
    "for(const f of document.querySelectorAll('figure'))"
    "f.hidden=f.dataset.picture!==rows[at].dataset.picture}"
    "addEventListener('keydown',e=>{"
    "const move={ArrowDown:1,ArrowRight:1,ArrowUp:-1,ArrowLeft:-1,Home:-1e9,End:1e9}[e.key];"
    "if(move&&!e.altKey){e.preventDefault();show(at+move)}});"
    "rows.forEach((row,index)=>row.onclick=()=>show(index));show(at)";

/* Writes text between two pieces of markup. All that comes from the program goes through here. */
static void put(FILE *stream, const char *before, const char *text, const char *after)
{
    fputs(before, stream);
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' && *text != '\n' ? ' ' : *text, stream);
    }
    fputs(after, stream);
}

static void put_header(FILE *stream, const struct report *report, const struct outline *outline)
{
    const struct failure *failure = &report->result->failure;

    put(stream, "<header><h1>", report->scenario, ": ");
    put(stream, "", mt_sched_failure_heading(failure->kind), "</h1>\n");
    put(stream, "<p>", failure->verdict, "</p>\n");
    put(stream, "<pre>", failure->details, "</pre>\n");
    put(stream, "<h2>Program: ", outline->summary, "</h2>\n<dl>");
    for (const struct part *part = outline->parts; part < outline->parts + outline->part_count;
         part++) {
        put(stream, "<dt>", part->label, "</dt><dd>");
        for (unsigned i = 0; i < part->count && i < MAX_LISTED_OPERATIONS; i++)
            put(stream, i ? "; " : "", part->operations[i], "");
        fputs(part->count > MAX_LISTED_OPERATIONS ? "; ...</dd>\n" : "</dd>\n", stream);
    }
    fputs("</dl>", stream);
    if (*report->output)
        put(stream, "<details><summary>The program's output</summary><pre>", report->output,
            "</pre></details>");
    fputs("</header>\n", stream);
}

static void put_line(FILE *stream, const struct outline *outline, const struct line *line,
                     bool switched)
{
    const struct row *row = line->row;
    const char *look = "";

    if (line->is_fold)
        look = "fold";
    else if (switched)
        look = row->preempts ? "preempts" : "switch";
    fprintf(stream, "<tr class=\"%s\" data-step=\"%u\" data-picture=\"%u\"><td>", look, row->step,
            row->picture);
    if (line->is_fold) {
        fprintf(stream, "</td><td colspan=\"%u\">", set_count(&outline->threads));
        put(stream, "[", line->text, "]</td><td></td></tr>\n");
        return;
    }
    if (row_is_step(row))
        fprintf(stream, "%u", row->step);
    fputs(row->preempts ? " preempts</td>" : "</td>", stream);
    FOR_EACH_THREAD (id, &outline->threads) {
        if (id != row->thread)
            fputs("<td></td>", stream);
        else
            put(stream, row->kind == ROW_STEP ? "<td>  " : "<td class=\"call\">", line->text,
                "</td>");
    }
    put(stream, "<td>", line->place, "</td></tr>\n");
}

static void put_steps(FILE *stream, const struct outline *outline)
{
    fputs("<main><table><thead><tr><th>step</th>", stream);
    FOR_EACH_THREAD (id, &outline->threads)
        fprintf(stream, "<th>T%u</th>", id);
    fputs("<th>where</th></tr></thead><tbody>\n", stream);
    for (unsigned i = 0; i < outline->line_count; i++)
        put_line(stream, outline, &outline->lines[i],
                 i && outline->lines[i].row->thread != outline->lines[i - 1].row->thread);
    fputs("</tbody></table></main>\n", stream);
}

enum {
    GAP = 56,
    BOX_HEIGHT = 30,
    CHARACTER_WIDTH = 8
};

/* One pointer: an arrow across the gap, or a cross beside its owner if it is locked. */
static void put_pointer(FILE *stream, int from, int y, int direction, bool held)
{
    if (held)
        fprintf(stream, "<path class=\"held\" d=\"M%d %dl10 10m0 -10l-10 10\"/>",
                from + direction * 10 - 5, y - 5);
    else
        fprintf(stream, "<path d=\"M%d %dh%dm%d -4l%d 4l%d 4\"/>", from, y, direction * (GAP - 2),
                -direction * 7, direction * 7, -direction * 7);
}

static int box_width(const char *label)
{
    return 24 + CHARACTER_WIDTH * (int)strlen(label);
}

static void put_chain(FILE *stream, const struct chain *chain)
{
    int x = 1, width = 2;

    for (unsigned i = 0; i < chain->count; i++)
        width += box_width(chain->labels[i]) + GAP;
    fprintf(stream, "<svg width=\"%d\" height=\"%d\">", width, BOX_HEIGHT + 8);
    for (unsigned i = 0; i < chain->count; i++, x += GAP) {
        bool last = i + 1 == chain->count;

        width = box_width(chain->labels[i]);
        fprintf(stream,
                "<rect%s x=\"%d\" y=\"4\" width=\"%d\" height=\"%d\" rx=\"5\"/><text x=\"%d\" "
                "y=\"24\">",
                last ? " class=\"ghost\"" : "", x, width, BOX_HEIGHT, x + width / 2);
        put(stream, "", chain->labels[i], "</text>");
        x += width;
        if (!last)
            put_pointer(stream, x, 13, 1, chain->joints[i].next_held);
        if (!last && !chain->joints[i].one_way)
            put_pointer(stream, x + GAP, 25, -1, chain->joints[i].prev_held);
    }
    fputs("</svg>", stream);
}

static void put_pictures(FILE *stream, const struct trace *trace, const struct outline *outline)
{
    struct drawing *drawing = arena_allocate(sizeof *drawing);
    unsigned drawn = 0;

    for (unsigned i = 0; i < outline->line_count; i++) {
        if (outline->lines[i].row->picture == drawn)
            continue;
        drawn = outline->lines[i].row->picture;
        mt_sched_lay_out(drawing, &trace->pictures[drawn]);
        fprintf(stream, "<figure data-picture=\"%u\"%s>", drawn,
                drawn == trace->picture_count ? "" : " hidden");
        for (unsigned chain = 0; chain < drawing->chain_count; chain++)
            put_chain(stream, &drawing->chains[chain]);
        fputs("<figcaption>", stream);
        for (unsigned remark = 0; remark < drawing->remark_count; remark++)
            put(stream, remark ? "; " : "", drawing->remarks[remark], "");
        fputs("</figcaption></figure>\n", stream);
    }
}

void mt_sched_report_html(FILE *stream, const struct report *report)
{
    const struct outline *outline = mt_sched_outline(report);

    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
          "<meta name=\"viewport\" content=\"width=device-width\">",
          stream);
    put(stream, "<title>mt_sched: ", report->scenario, "</title>\n");
    fprintf(stream, "<style>%s</style></head><body>\n", stylesheet);
    put_header(stream, report, outline);
    put_steps(stream, outline);
    fprintf(stream,
            "<aside><p><b>After step <span id=\"step\">%u</span></b> <span class=\"hint\">of trace "
            "%016" PRIx64 ". The arrow keys move through it. A red cross is a locked pointer."
            "</span></p>\n",
            report->result->steps, report->result->digest);
    put_pictures(stream, report->trace, outline);
    fprintf(stream, "</aside>\n<script>%s</script></body></html>\n", script);
}
