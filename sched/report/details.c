#include "sched/report/details.h"

#include <stdio.h>

static void add_line(struct failure *failure, const char *indent, const char *text)
{
    static const char cut[] = "(and more)\n";
    char *details = failure->details;
    size_t used = strlen(details), room = sizeof failure->details - used;

    if (strlen(indent) + strlen(text) + sizeof "\n" + sizeof cut < room)
        snprintf(details + used, room, "%s%s\n", indent, text);
    else if (room > sizeof cut && !strstr(details, cut))
        memcpy(details + used, cut, sizeof cut);
}

void mt_sched_add_detail(struct details *details, const char *text)
{
    add_line(details->failure, "", text);
}

static struct details *being_written;

static void add_indented(const char *text)
{
    add_line(being_written->failure, "  ", text);
}

void mt_sched_add_stack(struct details *details, const char *caption, unsigned thread,
                        const struct backtrace *backtrace)
{
    const struct shown *first = NULL;
    unsigned alike = 0;

    if (!backtrace->count && !backtrace->at.file)
        return;
    being_written = details;
    if (caption)
        mt_sched_add_detail(details, caption);
    for (unsigned i = details->shown_count; i--;) {
        if (mt_sched_are_alike(details->shown[i].backtrace, backtrace)) {
            first = &details->shown[i];
            alike++;
        }
    }
    if (alike > 1) {
        add_indented(mt_sched_format("(the same stack as T%u's)", first->thread));
        return;
    }
    if (details->shown_count < MAX_SHOWN_STACKS)
        details->shown[details->shown_count++] = (struct shown){backtrace, thread};
    mt_sched_backtrace_lines(backtrace, 0, add_indented);
}

bool mt_sched_has_shown(const struct details *details, unsigned thread,
                        const struct backtrace *backtrace)
{
    for (unsigned i = 0; i < details->shown_count; i++)
        if (details->shown[i].thread == thread &&
            mt_sched_are_alike(details->shown[i].backtrace, backtrace))
            return true;
    return false;
}
