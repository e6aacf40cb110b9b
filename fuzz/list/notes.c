#include "fuzz/list/notes.h"

#include <string.h>

static struct {
    bool wanted;
    long of_call[MAX_INSTRUCTIONS];
    uint32_t left_at[MAX_NODES]; /* a bit for each call */
} notes;

void reset_notes(bool wanted)
{
    notes.wanted = wanted;
    memset(notes.left_at, 0, sizeof notes.left_at);
}

void write_note(const struct call *call)
{
    if (!notes.wanted)
        return;
    mt_sched_name(&notes.of_call[call->number], "note");
    mt_sched_write(&notes.of_call[call->number], 1);
}

void leave_note(const struct call *call, uint8_t node)
{
    notes.left_at[node] |= (uint32_t)notes.wanted << call->number;
}

void read_notes(uint8_t node)
{
    for (uint32_t left = notes.left_at[node]; left; left &= left - 1)
        (void)mt_sched_read(&notes.of_call[__builtin_ctz(left)]);
}
