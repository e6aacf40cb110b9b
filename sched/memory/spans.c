#include "sched/memory/spans.h"

#include "sched/base/arena.h"

enum {
    LEVEL_BITS = 6,
    CELLS = 1 << LEVEL_BITS,
    ROOT_BITS = 8 * LEVEL_BITS /* of a granule's number; higher ones can only be a pointer's tag */
};

/* A cell points to a history, unless its low bits say otherwise. */
enum {
    TO_CELLS = 1,
    TO_GRANULE = 2
};

static struct access *root;

/* The cells of single granules that were last reached, as a loop soon comes back to them. */
static struct leaf {
    uintptr_t first;
    struct access **cells;
} recent;

void mt_sched_spans_reset(void)
{
    root = NULL;
    recent.cells = NULL;
}

static bool points(const struct access *cell, uintptr_t tag)
{
    return (uintptr_t)cell & tag;
}

/* Of the cells below this one, each of which spans 2^bits granules, the one for the number. */
static struct access **below(const struct access *cell, uintptr_t number, unsigned bits)
{
    return (struct access **)((uintptr_t)cell - TO_CELLS) + (number >> bits) % CELLS;
}

static void split(struct access **cell)
{
    struct access **cells = (struct access **)arena_allocate(CELLS * sizeof *cells);

    for (unsigned i = 0; i < CELLS; i++)
        cells[i] = *cell;
    *cell = (struct access *)((uintptr_t)cells + TO_CELLS);
}

/* The cell that speaks for the granule, and for 2^*bits in all. */
static inline struct access **find(uintptr_t number, unsigned *bits)
{
    struct access **cell = &root;

    if (recent.cells && number - recent.first < CELLS) {
        *bits = 0;
        return recent.cells + (number - recent.first);
    }
    for (*bits = ROOT_BITS; *bits >= LEVEL_BITS && points(*cell, TO_CELLS);)
        cell = below(*cell, number, *bits -= LEVEL_BITS);
    if (!*bits)
        recent = (struct leaf){number - number % CELLS, cell - number % CELLS};
    return cell;
}

struct access *mt_sched_span_history(uintptr_t number)
{
    unsigned bits;

    return *find(number, &bits);
}

struct access **mt_sched_span_cell(uintptr_t number)
{
    unsigned bits;
    struct access **cell = find(number, &bits);

    while (bits >= LEVEL_BITS) {
        split(cell);
        cell = below(*cell, number, bits -= LEVEL_BITS);
    }
    return cell;
}

void mt_sched_spans_enter(uintptr_t number, struct granule *granule)
{
    *mt_sched_span_cell(number) = (struct access *)((uintptr_t)granule + TO_GRANULE);
}

/* Whether the granules from number to end begin with the whole of a span, other than the root. */
static bool fits(unsigned bits, uintptr_t number, uintptr_t end)
{
    return bits < ROOT_BITS && number % ((uintptr_t)1 << bits) == 0 && (end - number) >> bits;
}

/* Gives the history to the cell and to its like neighbours, as far as they lie wholly before end.
 * Returns the granule after them. */
static uintptr_t replace_run(struct access **cell, unsigned bits, uintptr_t number, uintptr_t end,
                             struct access *history)
{
    const struct access *old = *cell;
    uintptr_t span = (uintptr_t)1 << bits;

    do {
        *cell++ = history;
        number += span;
    } while ((number >> bits) % CELLS && end - number >= span && *cell == old);
    return number;
}

void mt_sched_spans_visit(uintptr_t first, uintptr_t end, struct visitor *visitor)
{
    for (uintptr_t number = first; number < end;) {
        unsigned bits;
        struct access **cell = find(number, &bits);

        if (points(*cell, TO_GRANULE)) {
            visitor->granule(visitor, (struct granule *)((uintptr_t)*cell - TO_GRANULE));
            number++;
            continue;
        }

        struct access *history =
            visitor->span(visitor, (const char *)(number * GRANULE_SIZE), *cell);
        if (history == *cell && bits) {
            number = ((number >> bits) + 1) << bits;
            continue;
        }
        while (bits >= LEVEL_BITS && !fits(bits, number, end)) {
            split(cell);
            cell = below(*cell, number, bits -= LEVEL_BITS);
        }
        number = replace_run(cell, bits, number, end, history);
    }
}
