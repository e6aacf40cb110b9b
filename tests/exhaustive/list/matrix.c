#include "tests/exhaustive/list/matrix.h"

#include <mt_sched.h>

enum {
    DETACHED = ELEMENT_A + NAMED_ELEMENTS - 1,
    MAX_LENGTH = NAMED_ELEMENTS - 1,
    MAX_CANDIDATES = 256
};

/* Every instruction that can be given to a thread, for one length of the list. */
struct candidates {
    const struct matrix *matrix;
    unsigned length;
    unsigned count;
    struct instruction all[MAX_CANDIDATES];
};

static void offer(struct candidates *candidates, struct instruction is)
{
    mt_sched_assert(candidates->count < MAX_CANDIDATES);
    candidates->all[candidates->count++] = is;
}

static void offer_scan(struct candidates *candidates, struct instruction is, unsigned removes,
                       unsigned stop)
{
    is.option = removes | stop * SCAN_STOP_1;
    /* So that both what is freed and what is left detached are looked at. */
    is.fate = is.operation == SCAN_UNLOCKED && stop ? LEAVE_DETACHED : FREE;
    offer(candidates, is);
}

static void offer_scans(struct candidates *candidates, struct instruction is)
{
    unsigned length = candidates->length;

    if (candidates->matrix->every_scan) {
        for (unsigned stop = 0; stop <= length; stop++)
            for (unsigned removes = 0; removes < 1U << (stop ? stop : length); removes++)
                offer_scan(candidates, is, removes, stop);
        for (unsigned stop = 0; stop <= length && is.operation == SCAN_UNLOCKED; stop++)
            offer_scan(candidates, is, SCAN_REMOVES, stop); /* also what is added meanwhile */
    } else {
        offer_scan(candidates, is, 0, 0);
        offer_scan(candidates, is, SCAN_REMOVES, 0);
        offer_scan(candidates, is, 1, 1);
    }
}

static void offer_shared_scans(struct candidates *candidates, struct instruction is)
{
    for (unsigned stop = 0; stop <= (candidates->matrix->every_scan ? candidates->length : 0);
         stop++)
        offer_scan(candidates, is, 0, stop);
}

static bool is_element(const struct candidates *candidates, unsigned node)
{
    return (node >= ELEMENT_A && node < ELEMENT_A + candidates->length) ||
           (node == DETACHED && candidates->matrix->with_outside);
}

static bool takes_at(const struct candidates *candidates, const struct instruction *is)
{
    unsigned operands = operands_of(is->operation);

    if (!(operands & (TAKES_HEAD | TAKES_NODE)))
        return is->at == NO_NODE;
    if (is->at == LIST_2) /* which meets the first list only through a named element */
        return candidates->matrix->with_outside && is->element != NO_NODE;
    return is->at == LIST_1 ||
           ((operands & TAKES_NODE) && is_element(candidates, is->at) && is->at != is->element);
}

static bool takes_element(const struct candidates *candidates, const struct instruction *is)
{
    unsigned operands = operands_of(is->operation);

    if (is->element == NO_NODE)
        return !(operands & TAKES_ELEMENT) || (operands & TAKES_NEW);
    return (operands & TAKES_ELEMENT) && is_element(candidates, is->element);
}

static void offer_operands(struct candidates *candidates, enum operation operation)
{
    for (unsigned at = 0; at <= FIRST_NEW; at++) {
        for (unsigned element = 0; element <= FIRST_NEW; element++) {
            struct instruction is = {.operation = operation,
                                     .at = at == FIRST_NEW ? NO_NODE : at,
                                     .element = element == FIRST_NEW ? NO_NODE : element,
                                     .fate = FREE,
                                     .option = 1 /* chains of two */};

            if (!takes_at(candidates, &is) || !takes_element(candidates, &is))
                continue;
            if (operation == SCAN_SHARED)
                offer_shared_scans(candidates, is);
            else if (operation == SCAN_LOCKED || operation == SCAN_UNLOCKED)
                offer_scans(candidates, is);
            else
                offer(candidates, is);
        }
    }
}

/* They depend on nothing that an execution changes, so they are worked out once. */
static const struct candidates *candidates_for(const struct matrix *matrix, unsigned length)
{
    static struct candidates by_length[MAX_LENGTH + 1];
    struct candidates *candidates = &by_length[length];

    if (candidates->matrix != matrix) {
        *candidates = (struct candidates){.matrix = matrix, .length = length};
        for (unsigned operation = 0; operation < OPERATIONS; operation++)
            if (operation == SCAN_SHARED ? matrix->sharing : matrix->operations & ONLY(operation))
                offer_operands(candidates, operation);
    }
    return candidates;
}

bool is_the_exception(const struct program *program)
{
    bool beheads = false, fills = false;

    for (unsigned i = 0; i < program->length; i++) {
        const struct instruction *is = &program->instructions[i];

        beheads |= is->operation == BEHEAD;
        fills |= is->operation == FILL_AFTER && is->at == LIST_1;
    }
    return beheads && fills;
}

/* The table's other exception: it forbids nothing inside beside a scan that keeps no element. */
static bool drains_beside_inside(const struct instruction *scan, const struct instruction *other)
{
    return scan->operation == SCAN_UNLOCKED && (scan->option & SCAN_REMOVES) == SCAN_REMOVES &&
           family_of(other) == INSIDE;
}

static bool table_allows(const struct program *program)
{
    static const bool table[FAMILIES][FAMILIES] = {
#include "tests/exhaustive/list/table.inc"
    };
    const struct instruction *is = program->instructions;

    for (unsigned i = 0; i < program->length; i++)
        for (unsigned j = 0; j < i; j++)
            if (!table[family_of(&is[i])][family_of(&is[j])] &&
                !drains_beside_inside(&is[i], &is[j]) && !drains_beside_inside(&is[j], &is[i]))
                return false;
    return !is_the_exception(program);
}

void run_matrix(const struct matrix *matrix)
{
    unsigned length = mt_sched_choose(matrix->longest + 1);
    const struct candidates *candidates = candidates_for(matrix, length);
    struct program program = {.sharing = matrix->sharing, .length = matrix->threads};
    unsigned pick = 0;

    for (unsigned i = 0; i < NAMED_ELEMENTS; i++)
        program.home[i] = i < length ? LIST_1 : NO_NODE;
    /* Threads are alike, so picks in rising order give each combination once. */
    for (unsigned thread = 0; thread < matrix->threads; thread++) {
        pick += mt_sched_choose(candidates->count - pick);
        program.instructions[thread] = candidates->all[pick];
        program.instructions[thread].thread = thread;
    }
    if (matrix->sharing && candidates->all[pick].operation != SCAN_SHARED) /* offered last */
        return;
    if (matrix->with_claims)
        mt_list_hook_set_limits_(
            (struct mt_list_hook_limits_){0, MT_LIST_HOOK_NEVER_, MT_LIST_PLACES_});
    if (matrix->admits ? matrix->admits(&program) : table_allows(&program))
        run_program(&program);
}
