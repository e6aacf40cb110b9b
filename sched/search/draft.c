/* The odds here were settled on the mutants of tests/mutants. No stored input depends on them. */
#include "sched/search/draft.h"

enum {
    MOST_GROWTH = 8,
    BOLDNESS = 224,
    HABIT = 128
};

static uint32_t below(struct chance *chance, size_t limit)
{
    return dice_below(&chance->dice, (uint32_t)limit);
}

/* ---- Reading and writing ---- */

void mt_sched_draft_read(struct draft *draft, const struct recipe *recipe)
{
    draft->head = recipe->head;
    draft->mark_count = recipe->mark_count;
    draft->data_size = least(recipe->data_size, sizeof draft->data);
    for (size_t i = 0; i < draft->mark_count; i++)
        draft->marks[i] = recipe->marks[i];
    memcpy(draft->data, recipe->data, draft->data_size);
}

static size_t append(uint8_t *bytes, size_t size, size_t room, const void *piece, size_t length)
{
    length = least(length, room - size);
    memcpy(bytes + size, piece, length);
    return size + length;
}

size_t mt_sched_draft_write(const struct draft *draft, uint8_t *bytes, size_t room)
{
    struct recipe_head head = draft->head;

    head.mark_count = (uint8_t)draft->mark_count;
    put_number(head.data_size, sizeof head.data_size, draft->data_size);

    size_t size = append(bytes, 0, room, &head, sizeof head);
    size = append(bytes, size, room, draft->marks, draft->mark_count * sizeof *draft->marks);
    return append(bytes, size, room, draft->data, draft->data_size);
}

/* ---- The program ---- */

static void redraw_choices(struct draft *draft, struct chance *chance)
{
    put_number(draft->head.data_seed, sizeof draft->head.data_seed, dice_bits(&chance->dice));
    draft->head.boldness = BOLDNESS;
    draft->head.habit = HABIT;
}

/* A scenario that builds a program makes the same kinds of choice for each operation. So this finds
 * the same place in the next operation, or else returns the size. */
static size_t next_in_phase(const struct choices *choices, size_t from)
{
    size_t next = from + 1;

    while (next < choices->size && memcmp(choices->kinds + from, choices->kinds + next,
                                          least(3, choices->size - next)) != 0)
        next++;
    return next;
}

/* The same place so many operations on, or in the last. */
static size_t skip_operations(const struct choices *choices, size_t from, unsigned count)
{
    while (count-- && next_in_phase(choices, from) < choices->size)
        from = next_in_phase(choices, from);
    return from;
}

static void cut_data(struct draft *draft, size_t start, size_t end)
{
    memmove(draft->data + start, draft->data + end, draft->data_size - end);
    draft->data_size -= end - start;
}

static void repeat_operations(struct draft *draft, const struct choices *choices, size_t start,
                              struct chance *chance)
{
    size_t end = skip_operations(choices, start, below(chance, 2) ? 1 : 2 + below(chance, 3));
    size_t place = skip_operations(choices, end, below(chance, 2) ? 0 : below(chance, 16));
    size_t size = end - start;

    if (draft->data_size + size > sizeof draft->data)
        return;
    memmove(draft->data + place + size, draft->data + place, draft->data_size - place);
    memcpy(draft->data + place, choices->bytes + start, size);
    draft->data_size += size;
    if (below(chance, 2))
        draft->data[place + below(chance, size)] = (uint8_t)below(chance, 256);
}

static void vary_program(struct draft *draft, const struct choices *choices, struct chance *chance)
{
    size_t at = below(chance, choices->size), next = next_in_phase(choices, at);
    unsigned lot = below(chance, 16);

    if (lot < 4 && next < choices->size) {
        repeat_operations(draft, choices, at, chance);
    } else if (lot < 6 && next < choices->size) {
        cut_data(draft, at, next);
    } else if (lot < 8 && next < choices->size) {
        draft->data[at] = draft->data[next];
    } else if (lot < 14) {
        do
            draft->data[below(chance, choices->size)] = (uint8_t)below(chance, 256);
        while (below(chance, 2));
    } else if (lot < 15) {
        draft->data_size = below(chance, 2) ? at : choices->size - 1;
    } else { /* it knows dictionaries, and the constants that the scenario compares with */
        draft->data_size =
            LLVMFuzzerMutate(draft->data, draft->data_size,
                             least(draft->data_size + MOST_GROWTH, sizeof draft->data));
    }
    redraw_choices(draft, chance);
}

/* ---- The schedule ---- */

/* From a pause at every other step, to about ten in the longest execution. Where their lengths are
 * alike threads take turns, and where they differ widely one sleeps through it all. */
static uint8_t draw_tempo(struct chance *chance)
{
    unsigned scales = 32 - (unsigned)__builtin_clz(chance->most_steps | 64) - 3;
    unsigned calm = 1 + below(chance, least(scales, MOST_CALM));

    return tempo_of(calm, MOST_SPREAD >> below(chance, 3));
}

static void drop_mark(struct draft *draft, size_t index)
{
    draft->mark_count--;
    memmove(draft->marks + index, draft->marks + index + 1,
            (draft->mark_count - index) * sizeof *draft->marks);
}

/* Drops the marks that were not used, and then the last to be, until there is room for a few more.
 * What comes before those is then as it was. */
static void prune_marks(struct draft *draft, const struct account *account, size_t room)
{
    size_t rest = room - least(room, sizeof draft->head + draft->data_size);
    size_t most = least(MOST_MARKS, rest / sizeof(struct mark)) * 3 / 4;
    uint32_t uses[MOST_MARKS];
    size_t count = 0;

    for (size_t i = 0; i < least(draft->mark_count, MOST_MARKS); i++) {
        if (account->mark_uses[i]) {
            uses[count] = account->mark_uses[i];
            draft->marks[count++] = draft->marks[i];
        }
    }
    for (draft->mark_count = count; draft->mark_count > most;) {
        size_t last = 0;

        for (size_t i = 0; i < draft->mark_count; i++)
            last = uses[i] > uses[last] ? i : last;
        drop_mark(draft, last);
        memmove(uses + last, uses + last + 1, (draft->mark_count - last) * sizeof *uses);
    }
}

static void add_mark(struct draft *draft, struct mark mark, unsigned kind, unsigned value)
{
    mark.kind = (uint8_t)kind;
    mark.value = (uint8_t)value;
    if (draft->mark_count < MOST_MARKS)
        draft->marks[draft->mark_count++] = mark;
}

static void move_mark(struct mark *mark, int steps)
{
    int64_t step = (int64_t)number_in(mark->step, sizeof mark->step) + steps;

    put_number(mark->step, sizeof mark->step, step < 0 ? 0 : (uint64_t)step);
}

/* The rarest of a sample, which is anything from one moment to nearly all. */
static const struct moment *rare_moment(const struct account *account, struct chance *chance)
{
    const struct moment *rarest = &account->moments[below(chance, account->moment_count)];

    for (unsigned tries = 1U << below(chance, 9); --tries;) {
        const struct moment *other = &account->moments[below(chance, account->moment_count)];

        if (mt_sched_feature_frequency(other->feature) <
            mt_sched_feature_frequency(rarest->feature))
            rarest = other;
    }
    return rarest;
}

/* Most likely a pause, or an answer other than the plainest. */
static struct mark eventful_mark(const struct account *account, struct chance *chance)
{
    struct mark mark = {0};

    for (unsigned tries = 32; tries && !mark.value; tries--)
        mark = account->moments[below(chance, account->moment_count)].mark;
    return mark;
}

/* A mark leaves all that comes before its step as it was, so what was rare there happens again. */
static void vary_schedule(struct draft *draft, const struct account *account, struct chance *chance)
{
    struct mark rare = rare_moment(account, chance)->mark;
    unsigned lot = below(chance, 10);

    if (lot < 2) {
        struct mark mark = eventful_mark(account, chance);

        add_mark(draft, mark, mark.kind, below(chance, 2) ? 0 : below(chance, LONG_PAUSE));
    } else if (lot < 6 && rare.kind == MARK_ANSWER) {
        add_mark(draft, rare, MARK_ANSWER, below(chance, 256));
    } else if (lot < 4) {
        move_mark(&rare, (int)below(chance, 4));
        add_mark(draft, rare, MARK_PAUSE, LONG_PAUSE - below(chance, 64));
    } else {
        unsigned kind = below(chance, 3) ? MARK_RESEED : MARK_ROUSE;

        kind += MARK_KINDS * below(chance, 256 / MARK_KINDS);
        move_mark(&rare, -(int)below(chance, 3));
        add_mark(draft, rare, kind, draw_tempo(chance));
    }
}

/* ---- Both ---- */

void mt_sched_draft_redraw(struct draft *draft, struct chance *chance)
{
    /* Most bugs need one stale read or none, and many of them only add retries. */
    static const uint8_t stalenesses[] = {0, 16, 64, 160};
    struct recipe_head *head = &draft->head;

    redraw_choices(draft, chance);
    put_number(head->schedule_seed, sizeof head->schedule_seed, dice_bits(&chance->dice));
    head->tempo = draw_tempo(chance);
    head->staleness = stalenesses[below(chance, 4)];
    head->obstinacy = below(chance, 8) ? 0 : 128;
    draft->mark_count = 0;
}

void mt_sched_draft_vary(struct draft *draft, const struct account *account, struct chance *chance)
{
    const struct choices *choices = &account->choices;
    bool varies_program = choices->size && (!account->moment_count || below(chance, 2));

    /* What was drawn is now given, so that it can be changed piece by piece. */
    memcpy(draft->data, choices->bytes, choices->size);
    if (choices->size < MOST_NOTED_BYTES || draft->data_size < choices->size)
        draft->data_size = choices->size;

    prune_marks(draft, account, chance->room);
    if (varies_program)
        vary_program(draft, choices, chance);
    if (!account->moment_count)
        mt_sched_draft_redraw(draft, chance);
    else if (!varies_program || !below(chance, 3))
        do
            vary_schedule(draft, account, chance);
        while (below(chance, 5) < 3);
}

void mt_sched_draft_shorten(struct draft *draft, struct chance *chance)
{
    size_t start = below(chance, draft->data_size + 1);

    if (draft->mark_count && below(chance, 2))
        drop_mark(draft, below(chance, draft->mark_count));
    else
        cut_data(draft, start, least(start + below(chance, MOST_GROWTH + 1), draft->data_size));
}
