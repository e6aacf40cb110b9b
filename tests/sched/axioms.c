#include "tests/sched/axioms.h"

enum {
    EVENTS = 24 /* the first are the initial stores */
};

/* ---- Relations between events: bit j of row i says that i is related to j ---- */

typedef struct {
    uint32_t rows[EVENTS];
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
        a.rows[i] &= ~b.rows[i];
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
        for (unsigned i = 0; a.rows[via] && i < EVENTS; i++)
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
    a->rows[from] |= (uint32_t)condition << to;
}

static bool related(const relation *a, unsigned from, unsigned to)
{
    return a->rows[from] >> to & 1;
}

/* ---- One candidate execution ---- */

/* A read-modify-write is two events: a read, and then a write that is an update. */
struct action {
    enum verb verb; /* LOAD, STORE or FENCE */
    unsigned thread, location, value;
    int order;
    bool is_update;
    unsigned readable; /* a bit for each value that a read may return */
};

static struct {
    enum foresight foresight;
    unsigned count;
    struct action events[EVENTS];
    relation po, same_location;
    relation self, fences, acquiring, releasing, seq_cst; /* identities */
    unsigned source[EVENTS];                              /* of a read */
    unsigned rank[EVENTS]; /* of a write, in its location's modification order */
    struct outcomes *outcomes;
} x;

static bool is_read(unsigned event)
{
    return x.events[event].verb == LOAD;
}

static bool is_write_to(unsigned event, unsigned location)
{
    return x.events[event].verb == STORE && x.events[event].location == location;
}

/* Whether the read takes its value from the release sequence that the write would head. */
static bool reads_sequence(unsigned read, unsigned head, const relation *causes)
{
    unsigned location = x.events[read].location, last = x.rank[x.source[read]];

    if (!is_write_to(head, location) || x.rank[head] > last)
        return false;
    for (unsigned i = 0; i < x.count; i++)
        if (is_write_to(i, location) && x.rank[head] < x.rank[i] && x.rank[i] <= last &&
            !x.events[i].is_update && x.events[i].thread != x.events[head].thread &&
            (x.foresight == WITH_FORESIGHT || !related(causes, read, i)))
            return false;
    return true;
}

static relation happens_before(const relation *causes)
{
    relation release = then(x.releasing, either(x.self, then(x.fences, x.po)));
    relation acquire = then(either(x.self, then(x.po, x.fences)), x.acquiring);
    relation sequence = {{0}};

    for (unsigned read = 0; read < x.count; read++)
        for (unsigned head = 0; is_read(read) && head < x.count; head++)
            relate(&sequence, head, read, reads_sequence(read, head, causes));
    return closure(either(x.po, then(then(release, sequence), acquire)));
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
            bool rival = is_write_to(j, x.events[i].location);

            relate(&mo, i, j, rival && x.events[i].verb == STORE && x.rank[i] < x.rank[j]);
            relate(&fr, i, j, rival && is_read(i) && x.rank[x.source[i]] < x.rank[j]);
        }
    }

    relation causes = closure(either(x.po, rf));
    if (!irreflexive(causes))
        return false;

    relation hb = happens_before(&causes), eco = closure(either(rf, either(mo, fr)));
    return irreflexive(then(hb, eco)) && has_seq_cst_order(hb, mo, fr, eco);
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

static bool may_read(unsigned read, unsigned write)
{
    bool updates = read + 1 < x.count && x.events[read + 1].is_update;

    return is_write_to(write, x.events[read].location) &&
           x.events[read].readable >> x.events[write].value & 1 &&
           (!updates || x.rank[read + 1] == x.rank[write] + 1);
}

static void choose_sources(unsigned event)
{
    if (event == x.count) {
        if (!outcomes_have(x.outcomes, outcome()) && is_consistent())
            outcomes_add(x.outcomes, outcome());
        return;
    }
    if (!is_read(event)) {
        choose_sources(event + 1);
        return;
    }
    for (unsigned write = 0; write < x.count; write++) {
        x.source[event] = write;
        if (may_read(event, write))
            choose_sources(event + 1);
    }
}

/* A thread's writes to one location keep their order, so only its first that is left can be next.
 */
static void choose_ranks(unsigned location, unsigned rank)
{
    unsigned tried = 0;

    for (unsigned write = LOCATIONS; write < x.count; write++) {
        unsigned thread = 1U << x.events[write].thread;

        if (is_write_to(write, location) && !x.rank[write] && !(tried & thread)) {
            tried |= thread;
            x.rank[write] = rank;
            choose_ranks(location, rank + 1);
            x.rank[write] = 0;
        }
    }
    if (!tried && location + 1 < LOCATIONS)
        choose_ranks(location + 1, 1);
    else if (!tried)
        choose_sources(0);
}

static void add_event(struct action event)
{
    unsigned index = x.count++;

    assert_true(index < EVENTS);
    x.events[index] = event;
    relate(&x.self, index, index, true);
    relate(&x.fences, index, index, event.verb == FENCE);
    relate(&x.acquiring, index, index,
           event.verb != STORE && event.order != RELAXED && event.order != RELEASE);
    relate(&x.releasing, index, index, event.verb != LOAD && event.order >= RELEASE);
    relate(&x.seq_cst, index, index, event.order == SEQ_CST);
    for (unsigned other = 0; other < index; other++) {
        bool same = event.verb != FENCE && x.events[other].verb != FENCE &&
                    event.location == x.events[other].location;

        relate(&x.po, other, index, x.events[other].thread == event.thread);
        relate(&x.same_location, other, index, same);
        relate(&x.same_location, index, other, same);
    }
}

/* Takes a bit from failures if the access can fail. */
static void add_access(unsigned thread, const struct instruction *access, unsigned *failures)
{
    struct action event = {.verb = access->verb,
                           .thread = thread,
                           .location = access->location,
                           .value = access->value,
                           .order = access->order,
                           .readable = ~0U};

    if (access->verb == AWAIT) {
        event.verb = LOAD;
        event.readable = ~1U;
    }
    if (access->verb == CLAIM || access->verb == WEAK_CLAIM) {
        bool fails = *failures & 1;

        *failures >>= 1;
        event.readable = 1U << access->expected;
        if (fails) {
            event.verb = LOAD;
            event.order = access->failure_order;
            event.readable = access->verb == WEAK_CLAIM ? ~0U : ~event.readable;
        }
    }
    if (event.verb != LOAD && event.verb != STORE && event.verb != FENCE) {
        event.verb = LOAD;
        add_event(event);
        event.verb = STORE;
        event.is_update = true;
    }
    add_event(event);
}

void allowed_outcomes(const struct litmus *program, enum foresight foresight,
                      struct outcomes *outcomes)
{
    outcomes->count = 0;
    for (unsigned fates = 0;; fates++) {
        unsigned failures = fates;

        x = (__typeof__(x)){.foresight = foresight, .outcomes = outcomes};
        for (unsigned location = 0; location < LOCATIONS; location++)
            add_event((struct action){.verb = STORE, .thread = MOST_THREADS, .location = location});
        for (unsigned thread = 0; thread < MOST_THREADS; thread++)
            for (const struct instruction *each = program->threads[thread]; each->verb; each++)
                add_access(thread, each, &failures);
        if (failures)
            return;
        choose_ranks(0, 1);
    }
}
