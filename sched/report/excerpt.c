/* Each kind of row has its share of the budget, and spends it from the end backwards. */
#include "sched/report/excerpt.h"

enum {
    ROWS_AROUND = 2,
    SHARE_OF_THE_END = 5, /* each is one part in so many */
    SHARE_OF_THE_OBJECTS = 3,
    SHARE_OF_THE_PREEMPTIONS = 3,
    SHARE_OF_ONE_PLACE = 24
};

struct excerpt {
    const struct trace *trace;
    bool *chosen;
};

static void choose_around(const struct excerpt *excerpt, unsigned index, unsigned distance)
{
    const struct row *rows = excerpt->trace->rows;

    for (unsigned i = index > distance ? index - distance : 0;
         i <= index + distance && i < excerpt->trace->row_count; i++)
        excerpt->chosen[i] |= rows[i].step + distance - rows[index].step <= 2 * distance;
}

static void choose_notable(const struct excerpt *excerpt, unsigned budget)
{
    const struct trace *trace = excerpt->trace;
    unsigned left = budget / (2 * ROWS_AROUND + 1);

    for (unsigned i = trace->row_count; i--;) {
        const struct row *row = &trace->rows[i];
        bool is_notable =
            row->preempts || (row_is_step(row) && focus_is_near(&trace->focus, row->step, 0));

        if (row->is_cited)
            choose_around(excerpt, i, 1);
        if (is_notable && left) {
            choose_around(excerpt, i, ROWS_AROUND);
            left--;
        }
    }
}

/* No one place may crowd out the others: a spin, say, the store that it waits for. */
static void choose_involved(const struct excerpt *excerpt, unsigned budget, unsigned most_alike)
{
    const struct row **taken = (const struct row **)arena_allocate(budget * sizeof *taken);
    unsigned count = 0;

    for (unsigned i = excerpt->trace->row_count; i-- && count < budget;) {
        const struct row *row = &excerpt->trace->rows[i];
        unsigned alike = 0;

        if (!row->is_involved || excerpt->chosen[i])
            continue;
        for (unsigned other = 0; other < count; other++)
            alike +=
                taken[other]->thread == row->thread && same_position(taken[other]->at, row->at);
        if (alike < most_alike) {
            taken[count++] = row;
            excerpt->chosen[i] = true;
        }
    }
}

const bool *mt_sched_choose_rows(const struct trace *trace, unsigned budget)
{
    struct excerpt excerpt = {trace, arena_zeroed(trace->row_count)};

    choose_around(&excerpt, trace->row_count - 1, budget / SHARE_OF_THE_END);
    choose_notable(&excerpt, budget / SHARE_OF_THE_PREEMPTIONS);
    choose_involved(&excerpt, budget / SHARE_OF_THE_OBJECTS, budget / SHARE_OF_ONE_PLACE);

    /* Saying that one row is left out takes as much room as showing it. */
    for (unsigned i = 1; i + 1 < trace->row_count; i++)
        excerpt.chosen[i] |= excerpt.chosen[i - 1] && excerpt.chosen[i + 1];
    return excerpt.chosen;
}
