#include "sched/search/fuzzing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"
#include "sched/core/threads.h"
#include "sched/report/report.h"
#include "sched/search/conclude.h"
#include "sched/search/crashes.h"
#include "sched/search/drive.h"
#include "sched/search/mutator.h"

static struct driver driver;
static struct plan *const plan = &driver.search.plan;
static struct strategy *strategies[LATEST_INPUT + 1]; /* by the version of the input */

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

static uint8_t *handed_back;

static void hand_back(struct strategy *strategy, const struct view *view)
{
    mt_sched_coverage_save(handed_back);
}

/* The worker was forked before the input was made, so that goes by way of shared memory too. */
static void execute_in_worker(struct input input)
{
    static struct bells bells;
    static struct search search;
    static uint8_t *copy;

    if (!copy) {
        copy = mt_sched_map_shared(MAX_FILE_SIZE);
        handed_back = mt_sched_map_shared(mt_sched_coverage_size());
        bells.go = mt_sched_move_aside(REAL(eventfd)(0, 0));
        bells.passed = mt_sched_move_aside(REAL(eventfd)(0, 0));
        for (unsigned version = 1; version <= LATEST_INPUT; version++)
            strategies[version]->end = hand_back;
        search = driver.search;
        search.max_runs = 1;
        search.bells = &bells;
    }
    if (input.body.size > MAX_FILE_SIZE)
        mt_sched_give_up("the input is too large: the limit is %d MiB", MAX_FILE_SIZE >> 20);
    input.body.text = memcpy(copy, input.body.text, input.body.size);
    mt_sched_input_load(plan->strategy, &input);
    search.plan = *plan;
    mt_sched_search(&search);
    if (plan->result->failure.kind) {
        mt_sched_reword(&driver);
        abort_for_failure();
    }
    mt_sched_coverage_restore(handed_back);
}

/* ---- Running ---- */

void mt_sched_fuzz_start(const struct driver *given)
{
    driver = *given;
    if (driver.stored.path)
        mt_sched_exit(mt_sched_drive(&driver));

    plan->result = mt_sched_map_shared(sizeof(struct result));
    plan->on_failure = abort_for_failure;
    for (unsigned version = 1; version <= LATEST_INPUT; version++) {
        strategies[version] = mt_sched_input_strategy(version);
        mt_sched_feedback_attach(strategies[version], version, driver.options->feedback);
    }
    mt_sched_on_crash(announce_failure);
}

/* libFuzzer counts stack depth as coverage, which on fibers would depend on their addresses.
 * This weak definition serves engines that have no such variable. */
OPTIONAL __thread uintptr_t __sancov_lowest_stack;

int mt_sched_fuzz_one(const uint8_t *data, size_t size)
{
    struct span bytes = {size ? (const char *)data : "", size};
    struct input input = mt_sched_input_open(driver.search.subject->input_tag, bytes);

    if (input.state != INPUT_READABLE)
        return 0;
    plan->settings.rules_version = input.rules_version;
    plan->strategy = strategies[input.version];

    uintptr_t lowest_stack = __sancov_lowest_stack;
    if (driver.search.subject->is_program) {
        execute_in_worker(input);
    } else {
        mt_sched_input_load(plan->strategy, &input);
        plan->strategy->begin(plan->strategy, mt_sched_prepare(plan), 0);
        mt_sched_run();
    }
    __sancov_lowest_stack = lowest_stack;
    if (input.version == LATEST_INPUT)
        mt_sched_mutator_learn(&input, mt_sched_feedback_account());
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return mt_sched_mutate(driver.search.subject->input_tag, data, size, room, seed);
}

OPTIONAL int LLVMFuzzerRunDriver(int *argc, char ***argv, int (*run)(const uint8_t *, size_t));

int mt_sched_fuzz_main(const struct driver *given, int argc, char **argv)
{
    mt_sched_fuzz_start(given);
    mt_sched_refuse_replays_among(argc, argv);
    return LLVMFuzzerRunDriver(&argc, &argv, mt_sched_fuzz_one);
}
