#include "sched/report/markup.h"

#include "sched/report/chains.h"

void mt_sched_put_html(FILE *stream, const char *before, const char *text, const char *after)
{
    fputs(before, stream);
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' && *text != '\n' && *text != '\t' ? ' ' : *text,
                  stream);
    }
    fputs(after, stream);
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
    fprintf(stream, "<svg width=\"%d\" viewBox=\"0 0 %d %d\">", width, width, BOX_HEIGHT + 8);
    for (unsigned i = 0; i < chain->count; i++, x += GAP) {
        bool last = i + 1 == chain->count;

        width = box_width(chain->labels[i]);
        fprintf(stream,
                "<rect%s x=\"%d\" y=\"4\" width=\"%d\" height=\"%d\" rx=\"5\"/><text x=\"%d\" "
                "y=\"24\">",
                last ? " class=\"ghost\"" : "", x, width, BOX_HEIGHT, x + width / 2);
        mt_sched_put_html(stream, "", chain->labels[i], "</text>");
        x += width;
        if (!last)
            put_pointer(stream, x, 13, 1, chain->joints[i].next_held);
        if (!last && !chain->joints[i].one_way)
            put_pointer(stream, x + GAP, 25, -1, chain->joints[i].prev_held);
    }
    fputs("</svg>", stream);
}

void mt_sched_put_html_picture(FILE *stream, const struct picture *picture)
{
    struct drawing *drawing = arena_allocate(sizeof *drawing);

    mt_sched_lay_out(drawing, picture);
    for (unsigned chain = 0; chain < drawing->chain_count; chain++)
        put_chain(stream, &drawing->chains[chain]);
    fputs("<figcaption>", stream);
    for (unsigned remark = 0; remark < drawing->remark_count; remark++)
        mt_sched_put_html(stream, remark ? "; " : "", drawing->remarks[remark], "");
    fputs("</figcaption>", stream);
}
