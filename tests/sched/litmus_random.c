/* Random litmus programs. Uniform ones seldom hold a cycle, and only a cycle can tell two memory
 * models apart. So each program leans towards one style of orders, and its threads form a ring:
 * each begins at the location where the one before it ended. */
#include <stdlib.h>
#include <string.h>

#include "tests/sched/litmus.h"

enum style {
    ANY_ORDERS,
    MOSTLY_SEQ_CST,
    SEQ_CST_OR_RELAXED,
    FENCES_BETWEEN,
    RELEASE_SEQUENCES,
    STYLES
};

static unsigned from_environment(const char *name, unsigned usual)
{
    const char *text = getenv(name);

    return text ? (unsigned)strtoul(text, NULL, 10) : usual;
}

unsigned program_count(unsigned usual)
{
    return from_environment("PROGRAMS", usual);
}

struct dice program_dice(unsigned test)
{
    return (struct dice){.state = (uint64_t)from_environment("SEED", 1) << 32 | test};
}

static bool one_in(struct dice *dice, unsigned count)
{
    return dice_below(dice, count) == 0;
}

static int any_order(struct dice *dice, enum verb verb)
{
    for (;;) {
        int order = (int)dice_below(dice, SEQ_CST + 1);
        bool acquires = order == ACQUIRE || order == ACQ_REL,
             releases = order == RELEASE || order == ACQ_REL;

        if (order != __ATOMIC_CONSUME && !(verb == LOAD && releases) &&
            !(verb == STORE && acquires) && !(verb == FENCE && order == RELAXED))
            return order;
    }
}

static int random_order(struct dice *dice, enum style style, enum verb verb)
{
    if (style == ANY_ORDERS || one_in(dice, 4))
        return any_order(dice, verb);
    if (style == RELEASE_SEQUENCES && verb == LOAD)
        return ACQUIRE;
    if (style == RELEASE_SEQUENCES)
        return verb == FENCE || one_in(dice, 2) ? RELEASE : RELAXED;
    if (style == MOSTLY_SEQ_CST || verb == FENCE)
        return SEQ_CST;
    return one_in(dice, style == FENCES_BETWEEN ? 5 : 2) ? SEQ_CST : RELAXED;
}

static enum verb random_verb(struct dice *dice, enum style style, enum verb last_verb, bool inner)
{
    if (inner && style == FENCES_BETWEEN && !one_in(dice, 4))
        return FENCE;
    return LOAD +
           dice_below(dice, one_in(dice, last_verb > TRY_LOCKED ? 2 : 3) ? last_verb : STORE);
}

/* A compare-exchange expects 0, or what another access writes there. */
static void choose_expectations(struct dice *dice, struct litmus *program)
{
    for (unsigned thread = 0; thread < MOST_THREADS; thread++) {
        for (struct instruction *access = program->threads[thread]; access->verb; access++) {
            const struct instruction *other =
                &program->threads[dice_below(dice, MOST_THREADS)][dice_below(dice, 2)];

            if (other != access && other->verb > LOAD && other->location == access->location)
                access->expected = other->value;
        }
    }
}

static bool awaits(enum verb verb)
{
    return verb == AWAIT || verb == AWAIT_ANY;
}

/* A wait must end, so it is for what an earlier thread is sure to store. */
static bool can_await(const struct litmus *program, unsigned thread, unsigned location)
{
    while (thread--)
        for (const struct instruction *each = program->threads[thread]; each->verb; each++)
            if ((each->verb == STORE || each->verb == EXCHANGE) && each->location == location)
                return true;
    return false;
}

/* Shares the accesses among at least so many threads, and returns how many. */
static unsigned deal(struct dice *dice, unsigned accesses, unsigned threads, unsigned *lengths)
{
    while (!threads || threads * MOST_ACCESSES < accesses)
        threads++;
    for (unsigned i = 0; i < accesses; i++) {
        unsigned thread = i < threads || one_in(dice, 2) ? i % threads : dice_below(dice, threads);

        while (lengths[thread] == MOST_ACCESSES)
            thread = thread + 1 < threads ? thread + 1 : 0;
        lengths[thread]++;
    }
    return threads;
}

struct litmus random_litmus(struct dice *dice, unsigned accesses, enum verb last_verb)
{
    struct litmus program = {0};
    enum style style = dice_below(dice, STYLES);
    unsigned threads = 2 + dice_below(dice, MOST_THREADS - 1), lengths[MOST_THREADS] = {0};
    unsigned locations = style == RELEASE_SEQUENCES ? 2 : 2 + dice_below(dice, LOCATIONS - 1);
    unsigned location = 0, value = 0;

    threads = deal(dice, accesses, threads, lengths);
    for (unsigned thread = 0; thread < threads; thread++) {
        for (unsigned i = 0; i < lengths[thread]; i++) {
            enum verb verb = random_verb(dice, style, last_verb, i && i + 1 < lengths[thread]);

            if (verb != FENCE && (i ? !one_in(dice, 4) : one_in(dice, 8)))
                location = location + 1 < locations ? location + 1 : 0;
            program.threads[thread][i] =
                (struct instruction)INSTRUCTION(verb, location, RELAXED, ++value);
            program.threads[thread][i].order =
                random_order(dice, style, awaits(verb) ? LOAD : verb);
            if (awaits(verb) && !can_await(&program, thread, location))
                program.threads[thread][i].verb = LOAD;
            program.threads[thread][i].failure_order = random_order(dice, style, LOAD);
        }
    }
    choose_expectations(dice, &program);
    return program;
}

static unsigned count_threads(const struct litmus *program)
{
    unsigned count = 0;

    while (count < MOST_THREADS && program->threads[count][0].verb)
        count++;
    return count;
}

void add_barrier(struct dice *dice, struct litmus *program)
{
    unsigned threads = count_threads(program);
    bool reads_result = one_in(dice, 2);

    program->quorum = threads == 4 && one_in(dice, 2) ? 2 : threads;
    for (unsigned thread = 0; thread < threads; thread++) {
        struct instruction *own = program->threads[thread];
        unsigned place = 0;

        if (program->first_twin && thread > program->first_twin) {
            memcpy(own, program->threads[thread - 1], sizeof *program->threads);
            continue;
        }
        while (own[place].verb && place + 1 < MOST_ACCESSES && !awaits(own[place].verb) &&
               !one_in(dice, 3))
            place++;
        memmove(own + place + 1, own + place, (MOST_ACCESSES - place - 1) * sizeof *own);
        own[place] =
            (struct instruction)INSTRUCTION(MEET, 0, RELAXED, reads_result && one_in(dice, 2));
    }
}

void add_twins(struct dice *dice, struct litmus *program)
{
    unsigned threads = count_threads(program);

    program->first_twin = threads < MOST_THREADS ? threads - 1 : 0;
    for (; threads < MOST_THREADS; threads++) {
        memcpy(program->threads[threads], program->threads[threads - 1], sizeof *program->threads);
        if (one_in(dice, 2))
            break;
    }
}
