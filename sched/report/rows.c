#include "sched/report/rows.h"

#include <stdio.h>

#include "sched/base/hash.h"
#include "sched/report/backtraces.h"

enum {
    LINES_AROUND = 3,
    REMEMBERED = 4096
};

void mt_sched_cite_row(struct trace *trace, unsigned thread, struct position at, uint32_t step)
{
    for (struct row *row = trace->rows + trace->row_count; row-- > trace->rows;) {
        if (row->thread != thread || row->step > step)
            continue;

        /* What it is about to do has no row, and an earlier time at that position is not it. */
        row->is_cited |= same_position(row->at, at);
        if (row->is_cited || row->step != step)
            return;
    }
}

static struct trace *finished;

static void add_text(const char *text)
{
    size_t size = strlen(text);

    if (finished->text_size + size + sizeof "\n" < TRACE_TEXT_SIZE) {
        memcpy(finished->text + finished->text_size, text, size);
        finished->text_size += (uint32_t)size;
    }
}

static void add_line(const char *line)
{
    add_text(line);
    add_text("\n");
}

/* Returns where the text is that began at start, or 0 if it is empty. */
static uint32_t end_text(uint32_t start)
{
    if (finished->text_size == start)
        return 0;
    finished->text[finished->text_size++] = '\0';
    return start;
}

static void find_place(struct row *row)
{
    struct backtrace backtrace;
    uint32_t start = finished->text_size;

    mt_sched_backtrace(&backtrace, row->stack, row->at);
    add_text(mt_sched_users_place(&backtrace) ?: "");
    row->place = end_text(start);
    start = finished->text_size;
    mt_sched_backtrace_lines(&backtrace, LINES_AROUND, add_line);
    row->stack_text = end_text(start);
}

static const char *(*find_words)(const struct mention *);

/* A long trace names the same few objects over and over. */
static const char *remembered_words(const struct mention *mention)
{
    static struct {
        const struct mention *mention;
        const char *words;
    } *remembered;

    remembered = remembered ?: arena_zeroed(REMEMBERED * sizeof *remembered);

    __auto_type slot = &remembered[hash_mix(mention->kind, mention->address) % REMEMBERED];
    if (!mention->address || !slot->mention || slot->mention->address != mention->address ||
        slot->mention->kind != mention->kind || slot->mention->call != mention->call) {
        slot->mention = mention;
        slot->words = find_words(mention);
    }
    return slot->words;
}

void mt_sched_finish_rows(struct trace *trace, const char *(*best_words)(const struct mention *))
{
    const struct row **placed = (const struct row **)arena_zeroed(REMEMBERED * sizeof *placed);

    finished = trace;
    find_words = best_words;
    for (struct row *row = trace->rows; row < trace->rows + trace->row_count; row++) {
        const struct row **alike =
            &placed[hash_mix(row->at.line, (uintptr_t)row->stack) % REMEMBERED];

        if (*alike && (*alike)->stack == row->stack && same_position((*alike)->at, row->at)) {
            row->place = (*alike)->place;
            row->stack_text = (*alike)->stack_text;
        } else {
            find_place(row);
            *alike = row;
        }
        if (row->draft)
            snprintf(row->text, sizeof row->text, "%s",
                     mt_sched_redraft(row->draft, row->text, remembered_words));
    }
}
