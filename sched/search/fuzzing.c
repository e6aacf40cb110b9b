#include "sched/search/fuzzing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/memory/shadow.h"
#include "sched/report/report.h"
#include "sched/search/conclude.h"
#include "sched/search/crashes.h"
#include "sched/search/drive.h"
#include "sched/search/mutator.h"
#include "sched/strategy/strategies.h"

static struct driver driver;
static struct plan *const plan = &driver.search.plan;

/* ---- Feedback. Edge coverage saturates at once, so count which access followed which. ---- */

enum {
    FEATURES = 2048
};

__attribute__((section("__libfuzzer_extra_counters"), used,
               aligned(64))) static uint8_t features[FEATURES];

struct visit {
    struct object object;
    uint64_t site;
    unsigned thread;
};

static unsigned (*pick_from_bytes)(struct strategy *, const struct view *,
                                   const struct thread_set *);

static unsigned pick_and_note(struct strategy *bytes, const struct view *view,
                              const struct thread_set *candidates)
{
    static const struct object_type visit_type = {sizeof(struct visit)};
    unsigned id = pick_from_bytes(bytes, view, candidates);
    const struct thread *thread = view->threads[id];
    const struct event *event = &thread->pending;

    if (!event->size || view->live_count == 1)
        return id;

    /* Code addresses move from run to run, but not within their page. */
    uintptr_t line = event->at.file ? event->at.line : event->at.line % 4096;
    uint64_t site = hash_mix(thread->context + event->kind, line);
    struct visit *last = shadow_object(event->address, &visit_type);

    if (last->site && last->thread != id)
        features[hash_mix(last->site * 3, site) % FEATURES] = 1;
    last->site = site;
    last->thread = id;
    return id;
}

/* ---- Failing ---- */

/* Crashes are grouped by their top frames, so each kind of failure aborts in its own. */
#define ABORTER(constant, word, heading)                              \
    __attribute__((noinline)) static void mt_sched_found_##word(void) \
    {                                                                 \
        fputs("mt_sched: aborting for " #word "\n", stderr);          \
        abort();                                                      \
    }
FAILURE_KINDS(ABORTER)

static void announce_failure(void)
{
    const struct result *result = plan->result;
    struct recording *recording = mt_sched_map(sizeof *recording);
    const char *folder = driver.options->out;
    struct saved_replay saved;

    mt_sched_running = NULL;
    if (!*folder && REAL(access)(".", W_OK) != 0)
        folder = getenv("TMPDIR") ?: "/tmp";
    mt_sched_report_verdict(stderr, &result->failure);
    fprintf(stderr, "mt_sched: the input fails: %u steps, trace %016" PRIx64 ".\n", result->steps,
            result->digest);
    mt_sched_recording_make(recording, mt_sched_scenario_name(), &plan->settings, result, NULL);
    mt_sched_save(&saved, recording, folder);

    char *command = mt_sched_repeating_command(driver.invocation, driver.options, "replay", &saved);
    mt_sched_print_command(command);
    free(command);
    free(saved.text);
}

static void abort_for_failure(void)
{
#define ENTRY(constant, word, heading) [constant] = mt_sched_found_##word,
    static void (*const aborters[])(void) = {FAILURE_KINDS(ENTRY)};

    announce_failure();
    aborters[plan->result->failure.kind]();
}

/* ---- A program's executions run in a worker, which must hand its coverage back ---- */

OPTIONAL extern uint8_t __start___sancov_cntrs[], __stop___sancov_cntrs[];

static uint8_t *handed_back;

static size_t edge_count(void)
{
    return (size_t)((uintptr_t)__stop___sancov_cntrs - (uintptr_t)__start___sancov_cntrs);
}

static void hand_back(struct strategy *bytes, const struct view *view)
{
    memcpy(handed_back, features, FEATURES);
    for (size_t i = 0; i < edge_count(); i++)
        handed_back[FEATURES + i] = __start___sancov_cntrs[i];
}

/* The worker was forked before the input was made, so that goes by way of shared memory too. */
static void execute_in_worker(struct span input)
{
    static struct bells bells;
    static struct search search;
    static uint8_t *copy;

    if (!copy) {
        copy = mt_sched_map_shared(MAX_FILE_SIZE);
        handed_back = mt_sched_map_shared(FEATURES + edge_count());
        bells.go = mt_sched_move_aside(REAL(eventfd)(0, 0));
        bells.passed = mt_sched_move_aside(REAL(eventfd)(0, 0));
        plan->strategy->end = hand_back;
        search = driver.search;
        search.max_runs = 1;
        search.bells = &bells;
    }
    if (input.size > MAX_FILE_SIZE)
        mt_sched_give_up("the input is too large: the limit is %d MiB", MAX_FILE_SIZE >> 20);
    mt_sched_bytes_load(plan->strategy, memcpy(copy, input.text, input.size), input.size);
    mt_sched_search(&search);
    if (plan->result->failure.kind) {
        mt_sched_reword(&driver);
        abort_for_failure();
    }
    memcpy(features, handed_back, FEATURES);
    for (size_t i = 0; i < edge_count(); i++)
        __start___sancov_cntrs[i] = handed_back[FEATURES + i];
}

/* ---- Running ---- */

void mt_sched_fuzz_start(const struct driver *given)
{
    driver = *given;
    if (driver.stored.path)
        mt_sched_exit(mt_sched_drive(&driver));

    plan->settings.rules_version = INPUT_RULES;
    plan->strategy = mt_sched_bytes_strategy();
    plan->result = mt_sched_map_shared(sizeof(struct result));
    plan->on_failure = abort_for_failure;
    if (driver.options->feedback) {
        pick_from_bytes = plan->strategy->pick_thread;
        plan->strategy->pick_thread = pick_and_note;
    }
    mt_sched_on_crash(announce_failure);
}

/* libFuzzer counts stack depth as coverage, which on fibers would depend on their addresses.
 * This weak definition serves engines that have no such variable. */
OPTIONAL __thread uintptr_t __sancov_lowest_stack;

int mt_sched_fuzz_one(const uint8_t *data, size_t size)
{
    struct span input = {size ? (const char *)data : "", size};

    if (!span_take(&input, driver.search.subject->input_tag ?: ""))
        return 0;

    uintptr_t lowest_stack = __sancov_lowest_stack;
    if (driver.search.subject->is_program) {
        execute_in_worker(input);
    } else {
        mt_sched_bytes_load(plan->strategy, (const uint8_t *)input.text, input.size);
        plan->strategy->begin(plan->strategy, mt_sched_prepare(plan), 0);
        mt_sched_run();
    }
    __sancov_lowest_stack = lowest_stack;
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return mt_sched_fuzz_mutate(driver.search.subject->input_tag, data, size, room, seed);
}

OPTIONAL int LLVMFuzzerRunDriver(int *argc, char ***argv, int (*run)(const uint8_t *, size_t));

int mt_sched_fuzz_main(const struct driver *given, int argc, char **argv)
{
    mt_sched_fuzz_start(given);
    mt_sched_refuse_replays_among(argc, argv);
    return LLVMFuzzerRunDriver(&argc, &argv, mt_sched_fuzz_one);
}
