#include "sched/search/feedback.h"

#include "sched/base/hash.h"
#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"
#include "sched/memory/shadow.h"
#include "sched/search/input.h"

/* The numbers of features. Those of interleavings come first. */
enum {
    FIRST_BRANCH = 16384,
    NO_FEATURE = UINT16_MAX
};

/* A count is a feature up to its limit, so that a fuzzer can raise it one at a time. */
enum {
    MOST_SETBACKS = 8,
    MOST_MISSED_WRITES = 16
};

enum {
    TOLD_APART = 8 /* threads; those beyond share their records with others */
};

enum feature_kind {
    REACHED,  /* a place, after so many setbacks in one operation */
    FOLLOWED, /* an access, right after another thread's conflicting one */
    MISSED,   /* an access, after so many writes by others since the thread's previous one */
    ANSWERED  /* a question, plainly or not; each kind of question is a kind of feature */
};

/* libFuzzer clears both sets of counters before each input, and keeps one that sets a new one. */
__attribute__((section("__libfuzzer_extra_counters"), used,
               aligned(64))) static uint8_t interleavings[FIRST_BRANCH];
OPTIONAL extern uint8_t __start___sancov_cntrs[], __stop___sancov_cntrs[];

/* In shared memory, since a program's executions run in a worker. */
static struct {
    struct account account;
    uint32_t moments_seen;
    uint8_t setbacks[TOLD_APART];
    uint32_t frequencies[NO_FEATURE + 1];
} *notes;

static struct strategy unwatched[LATEST_INPUT + 1]; /* the methods of each version's strategy */
static const struct strategy *recipe_strategy;
static bool counts_interleavings;

uint32_t mt_sched_feature_frequency(unsigned feature)
{
    return feature == NO_FEATURE ? UINT32_MAX : notes->frequencies[feature];
}

static void tally(unsigned feature, uint32_t weight)
{
    if (notes->frequencies[feature] < INT32_MAX)
        notes->frequencies[feature] += weight;
}

static unsigned rarer(unsigned a, unsigned b)
{
    return mt_sched_feature_frequency(b) < mt_sched_feature_frequency(a) ? b : a;
}

/* ---- Interleavings ---- */

static unsigned note(unsigned kind, uint64_t place, uint64_t detail)
{
    unsigned feature = hash_mix(hash_mix(place, kind), detail) % FIRST_BRANCH;

    /* Or the many counts of one place would draw all effort away from a place that is new. */
    if (!interleavings[feature])
        tally(feature, kind == MISSED ? MOST_MISSED_WRITES : 1);
    interleavings[feature] = 1;
    return feature;
}

static uint64_t place_of(const struct event *event)
{
    /* Code addresses move from run to run, but not within their page. */
    uint64_t line = event->at.file ? event->at.line : event->at.line % 4096;

    return hash_mix(1, line << 8 | event->kind);
}

struct traffic {
    struct object object;
    unsigned last_thread;
    bool was_read;
    uint32_t writes;
    struct visit {
        uint64_t place;  /* or 0 */
        uint32_t writes; /* that there had been, with its own */
    } visits[TOLD_APART];
};

/* This and the next return the rarest feature that they note. */
static unsigned note_access(const struct event *event, unsigned thread)
{
    static const struct object_type traffic_type = {sizeof(struct traffic)};
    struct traffic *traffic = shadow_object(event->address, &traffic_type);
    struct visit *own = &traffic->visits[thread], *last = &traffic->visits[traffic->last_thread];
    uint64_t place = place_of(event), missed = traffic->writes - own->writes;
    bool reads = event_only_reads(event);
    unsigned rarest = NO_FEATURE;

    if (last != own && last->place && !(reads && traffic->was_read))
        rarest = note(FOLLOWED, place, last->place);
    if (own->place && missed)
        rarest = rarer(rarest, note(MISSED, place, own->place + least(missed, MOST_MISSED_WRITES)));
    traffic->last_thread = thread;
    traffic->was_read = reads;
    traffic->writes += !reads;
    *own = (struct visit){place, traffic->writes};
    return rarest;
}

static unsigned note_step(const struct thread *thread)
{
    const struct event *event = &thread->pending;
    uint8_t *setbacks = &notes->setbacks[thread->id % TOLD_APART];

    if (event->kind == STEP_START || event->kind == STEP_INVOKE)
        *setbacks = 0;
    else if (event->kind == STEP_RETRY || (thread->last_step && update_failed(thread)))
        *setbacks += *setbacks < MOST_SETBACKS;

    unsigned reached = note(REACHED, place_of(event), *setbacks);
    return event->size ? rarer(reached, note_access(event, thread->id % TOLD_APART)) : reached;
}

/* Once the account is full, a new moment replaces a random one: by chance, or if far rarer. */
static void note_moment(struct mark mark, unsigned feature)
{
    struct account *account = &notes->account;
    uint32_t seen = notes->moments_seen++;
    uint64_t lot = seen < MOST_MOMENTS ? account->moment_count++ : hash_mix(seen, 0) % (seen + 1);
    struct moment *moment = &account->moments[lot % MOST_MOMENTS];

    if (lot < MOST_MOMENTS ||
        mt_sched_feature_frequency(feature) < mt_sched_feature_frequency(moment->feature) / 4)
        *moment = (struct moment){mark, (uint16_t)feature};
}

/* ---- Watching a strategy ---- */

static const struct strategy *methods_of(const struct strategy *strategy)
{
    return &unwatched[strategy == recipe_strategy ? LATEST_INPUT : 1];
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    notes->account.moment_count = notes->account.steps = notes->moments_seen = 0;
    memset(notes->setbacks, 0, sizeof notes->setbacks);
    return methods_of(strategy)->begin(strategy, view, number);
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    unsigned id = methods_of(strategy)->pick_thread(strategy, view, candidates);

    if (view->live_count == 1)
        return id;

    unsigned feature = counts_interleavings ? note_step(view->threads[id]) : NO_FEATURE;
    notes->account.steps++;
    if (strategy == recipe_strategy)
        note_moment(mt_sched_recipe_last_step(strategy), feature);
    return id;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    unsigned given = methods_of(strategy)->answer(strategy, view, question), feature = NO_FEATURE;

    if (view->live_count == 1 || question->kind == QUESTION_DATA)
        return given;
    if (counts_interleavings)
        feature = note(ANSWERED + question->kind, place_of(&question->asker->pending), given != 0);
    if (strategy == recipe_strategy) {
        struct mark mark = mt_sched_recipe_last_step(strategy);

        mark.kind = MARK_ANSWER;
        mark.value = (uint8_t)given;
        note_moment(mark, feature);
    }
    return given;
}

void mt_sched_feedback_attach(struct strategy *strategy, unsigned version, bool with_interleavings)
{
    notes = notes ?: mt_sched_map_shared(sizeof *notes);
    counts_interleavings = with_interleavings;
    if (version == LATEST_INPUT)
        recipe_strategy = strategy;
    unwatched[version] = *strategy;
    strategy->begin = begin;
    strategy->pick_thread = pick_thread;
    strategy->answer = answer;
}

/* ---- Branches, which the compiler counts ---- */

static size_t branch_count(void)
{
    return (size_t)((uintptr_t)__stop___sancov_cntrs - (uintptr_t)__start___sancov_cntrs);
}

const struct account *mt_sched_feedback_account(void)
{
    unsigned rarest = NO_FEATURE;

    for (size_t i = 0, count = branch_count(); i < count; i++) {
        if (__start___sancov_cntrs[i]) {
            unsigned feature = FIRST_BRANCH + i % (NO_FEATURE - FIRST_BRANCH);

            tally(feature, 1);
            rarest = rarer(rarest, feature);
        }
    }
    notes->account.rarest_branch = (uint16_t)rarest;
    notes->account.choices = *mt_sched_recipe_choices(recipe_strategy);
    memcpy(notes->account.mark_uses, mt_sched_recipe_mark_uses(recipe_strategy),
           sizeof notes->account.mark_uses);
    return &notes->account;
}

size_t mt_sched_coverage_size(void)
{
    return sizeof interleavings + branch_count();
}

void mt_sched_coverage_save(uint8_t *copy)
{
    memcpy(copy, interleavings, sizeof interleavings);
    for (size_t i = 0; i < branch_count(); i++)
        copy[sizeof interleavings + i] = __start___sancov_cntrs[i];
}

void mt_sched_coverage_restore(const uint8_t *copy)
{
    memcpy(interleavings, copy, sizeof interleavings);
    for (size_t i = 0; i < branch_count(); i++)
        __start___sancov_cntrs[i] = copy[sizeof interleavings + i];
}
