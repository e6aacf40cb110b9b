#include "tests/sched/axioms.h"

enum {
    EVENTS = LOCATIONS + 10 /* the first are the initial stores */
};

/* ---- Relations between events: bit j of row i says that i is related to j ---- */

typedef struct {
    uint16_t rows[EVENTS];
} relation;

static relation either(relation a, relation b)
{
    for (unsigned i = 0; i < EVENTS; i++)
        a.rows[i] |= b.rows[i];
    return a;
}

static relation both(relation a, relation b)
{
    for (unsigned i = 0; i < EVENTS; i++)
        a.rows[i] &= b.rows[i];
    return a;
}

static relation without(relation a, relation b)
{
    for (unsigned i = 0; i < EVENTS; i++)
        a.rows[i] &= (uint16_t)~b.rows[i];
    return a;
}

static relation then(relation a, relation b)
{
    relation joined = {{0}};

    for (unsigned i = 0; i < EVENTS; i++)
        for (unsigned row = a.rows[i]; row; row &= row - 1)
            joined.rows[i] |= b.rows[__builtin_ctz(row)];
    return joined;
}

static relation closure(relation a)
{
    for (unsigned via = 0; via < EVENTS; via++)
        for (unsigned i = 0; i < EVENTS; i++)
            a.rows[i] |= a.rows[i] >> via & 1 ? a.rows[via] : 0;
    return a;
}

static bool irreflexive(relation a)
{
    unsigned loops = 0;

    for (unsigned i = 0; i < EVENTS; i++)
        loops |= a.rows[i] >> i & 1;
    return !loops;
}

static void relate(relation *a, unsigned from, unsigned to, bool condition)
{
    a->rows[from] |= (uint16_t)(condition << to);
}

/* ---- One candidate execution ---- */

static struct {
    enum sequences sequences;
    unsigned count;
    struct access events[EVENTS];
    relation po, same_location;
    relation self, writes, fences, acquiring, releasing, seq_cst; /* identities */
    unsigned source[EVENTS];                                      /* of a read */
    unsigned rank[EVENTS]; /* of a write, in its location's modification order */
    struct outcomes *outcomes;
} x;

static bool is_read(unsigned event)
{
    return x.events[event].verb == LOAD || x.events[event].verb == EXCHANGE;
}

static bool is_write_to(unsigned event, unsigned location)
{
    return (x.events[event].verb == STORE || x.events[event].verb == EXCHANGE) &&
           x.events[event].location == location;
}

static relation happens_before(relation rf)
{
    relation own = x.sequences == OWN_STORES_CONTINUE ? both(x.po, x.same_location) : x.self;
    relation sequence = then(then(then(x.writes, either(x.self, own)), x.writes),
                             either(x.self, closure(then(rf, x.writes))));
    relation release = then(x.releasing, either(x.self, then(x.fences, x.po)));
    relation acquire = then(either(x.self, then(x.po, x.fences)), x.acquiring);

    return closure(either(x.po, then(then(then(release, sequence), rf), acquire)));
}

static bool has_seq_cst_order(relation hb, relation mo, relation fr, relation eco)
{
    relation apart = without(x.po, x.same_location), fences = both(x.seq_cst, x.fences);
    relation scb = either(either(x.po, then(then(apart, hb), apart)),
                          either(both(hb, x.same_location), either(mo, fr)));
    relation base =
        then(then(either(x.seq_cst, then(fences, hb)), scb), either(x.seq_cst, then(hb, fences)));
    relation fenced = then(then(fences, either(hb, then(then(hb, eco), hb))), fences);

    return irreflexive(closure(either(base, fenced)));
}

static bool is_consistent(void)
{
    relation rf = {{0}}, mo = {{0}}, fr = {{0}};

    for (unsigned i = 0; i < x.count; i++) {
        relate(&rf, x.source[i], i, is_read(i));
        for (unsigned j = 0; j < x.count; j++) {
            bool rival = i != j && is_write_to(j, x.events[i].location);

            relate(&mo, i, j,
                   rival && is_write_to(i, x.events[i].location) && x.rank[i] < x.rank[j]);
            relate(&fr, i, j, rival && is_read(i) && x.rank[x.source[i]] < x.rank[j]);
        }
    }

    relation hb = happens_before(rf), eco = closure(either(rf, either(mo, fr)));
    bool no_thin_air = irreflexive(closure(either(x.po, rf)));
    bool coherent = irreflexive(then(hb, eco)), atomic = irreflexive(eco);
    return no_thin_air && coherent && atomic && has_seq_cst_order(hb, mo, fr, eco);
}

static uint64_t outcome(void)
{
    uint64_t digits = 0;

    for (unsigned i = 0; i < x.count; i++)
        if (is_read(i))
            digits = digits << 4 | x.events[x.source[i]].value;
    for (unsigned location = 0; location < LOCATIONS; location++) {
        unsigned last = location;

        for (unsigned i = 0; i < x.count; i++)
            if (is_write_to(i, location) && x.rank[i] > x.rank[last])
                last = i;
        digits = digits << 4 | x.events[last].value;
    }
    return digits;
}

/* ---- All of them ---- */

static void choose_sources(unsigned event)
{
    if (event == x.count) {
        if (is_consistent())
            outcomes_add(x.outcomes, outcome());
        return;
    }
    if (!is_read(event)) {
        choose_sources(event + 1);
        return;
    }
    for (unsigned write = 0; write < x.count; write++) {
        x.source[event] = write;
        if (write != event && is_write_to(write, x.events[event].location))
            choose_sources(event + 1);
    }
}

static void choose_ranks(unsigned location, unsigned rank)
{
    bool all_ranked = true;

    for (unsigned write = LOCATIONS; write < x.count; write++) {
        if (is_write_to(write, location) && !x.rank[write]) {
            all_ranked = false;
            x.rank[write] = rank;
            choose_ranks(location, rank + 1);
            x.rank[write] = 0;
        }
    }
    if (all_ranked && location + 1 < LOCATIONS)
        choose_ranks(location + 1, 1);
    else if (all_ranked)
        choose_sources(0);
}

static void add_event(struct access access, unsigned first_of_thread)
{
    unsigned event = x.count++;

    assert_true(event < EVENTS);
    x.events[event] = access;
    relate(&x.self, event, event, true);
    relate(&x.writes, event, event, is_write_to(event, access.location));
    relate(&x.fences, event, event, access.verb == FENCE);
    relate(&x.acquiring, event, event,
           access.verb != STORE && access.order != RELAXED && access.order != RELEASE);
    relate(&x.releasing, event, event, access.verb != LOAD && access.order >= RELEASE);
    relate(&x.seq_cst, event, event, access.order == SEQ_CST);
    for (unsigned other = 0; other < event; other++) {
        bool same = access.verb != FENCE && x.events[other].verb != FENCE &&
                    access.location == x.events[other].location;

        relate(&x.po, other, event, other >= first_of_thread);
        relate(&x.same_location, other, event, same);
        relate(&x.same_location, event, other, same);
    }
}

void allowed_outcomes(const struct litmus *program, enum sequences sequences,
                      struct outcomes *outcomes)
{
    x = (__typeof__(x)){.sequences = sequences, .outcomes = outcomes};
    outcomes->count = 0;
    for (unsigned location = 0; location < LOCATIONS; location++)
        add_event((struct access){STORE, location, RELAXED, 0}, x.count);
    for (unsigned thread = 0; thread < MOST_THREADS; thread++)
        for (unsigned i = 0, first = x.count; program->threads[thread][i].verb; i++)
            add_event(program->threads[thread][i], first);
    choose_ranks(0, 1);
}
