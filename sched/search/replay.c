#include "sched/search/replay.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sched/report/report.h"
#include "sched/search/conclude.h"
#include "sched/search/debugger.h"
#include "sched/search/input.h"
#include "sched/search/signals.h"
#include "sched/strategy/strategies.h"

static enum exit_status give_way(void)
{
    fputs("mt_sched: no verdict: interrupted before the execution was over.\n", stderr);
    return STATUS_NO_VERDICT;
}

/* ---- Fuzzer inputs ---- */

static enum exit_status run_input(struct driver *driver, const char *path, struct span bytes)
{
    const struct subject *subject = driver->search.subject;
    const struct result *result = driver->search.plan.result;
    const char *tag = subject->input_tag ?: "";
    struct input input = mt_sched_input_open(tag, bytes);
    struct search search = driver->search;

    if (input.state == INPUT_LACKS_TAG) {
        size_t name = strlen(tag) - 1; /* its last byte is the format's version */

        if (bytes.size > name && memcmp(bytes.text, tag, name) == 0)
            mt_sched_give_up("%s has input format version %d, and this %s reads version %d", path,
                             (unsigned char)bytes.text[name], mt_sched_scenario_name(), tag[name]);
        mt_sched_give_up("%s is not an input for %s: it does not begin with that target's tag",
                         path, mt_sched_scenario_name());
    }
    if (input.state == INPUT_UNKNOWN)
        mt_sched_give_up(
            "%s is damaged, or from a later release: it says that it is an input of "
            "version %d under the rules of version %d, and the latest here are %d and %d",
            path, input.version, input.rules_version, LATEST_INPUT, LATEST_RULES);
    search.plan.strategy = mt_sched_input_strategy(input.version);
    search.max_runs = 1;
    mt_sched_input_load(search.plan.strategy, &input);
    if (driver->options->break_step)
        return mt_sched_debug(driver, search.plan.strategy);
    search.checks_leaks = true; /* as libFuzzer does */
    mt_sched_search(&search);
    if (mt_sched_is_interrupted())
        return give_way();
    driver->search.checks_leaks = result->failure.kind == FAILURE_LEAK;
    fprintf(stderr, "mt_sched: the input %s: %u steps, trace %016" PRIx64 ".\n",
            result->failure.kind ? "fails" : "passes", result->steps, result->digest);
    if (!result->failure.kind)
        return STATUS_PASSED;
    return mt_sched_conclude(driver, driver->options->shrink != 0, NULL);
}

/* ---- Replay files ---- */

/* Turns the result into FAILURE_DIVERGED unless the execution was the recorded one. */
static void check_fit(const struct recording *recording, const struct trace *trace,
                      struct result *result)
{
    struct failure *failure = &result->failure;
    const struct expectation *expected = &recording->expected;
    unsigned comparable =
        trace->mark_count < recording->mark_count ? trace->mark_count : recording->mark_count;
    unsigned same = 0;

    /* A step that fails does not get to finish its mark. */
    if (comparable == expected->steps && failure->kind != recording->failure)
        comparable--;
    while (same < comparable && trace->marks[same] == recording->marks[same])
        same++;
    if (same < comparable) {
        *failure = (struct failure){FAILURE_NONE};
        mt_sched_failure_set(failure, FAILURE_DIVERGED, NOWHERE,
                             "At step %u the program does something other than was recorded.",
                             same + 1);
        for (unsigned i = 0; i < trace->row_count; i++)
            if (trace->rows[i].step == same + 1 && trace->rows[i].kind == ROW_STEP)
                snprintf(failure->details, sizeof failure->details, "T%u now does: %s\n",
                         trace->rows[i].thread, trace->rows[i].text);
    } else if (failure->kind < FAILURE_LIMIT &&
               (result->steps < expected->steps ||
                (result->steps == expected->steps && result->digest != expected->digest))) {
        const char *ending = failure->kind ? mt_sched_failure_heading(failure->kind) : "a pass";

        *failure = (struct failure){FAILURE_NONE};
        mt_sched_failure_set(
            failure, FAILURE_DIVERGED, NOWHERE,
            "The execution ends at step %u (%s), and is not the recorded one of %u steps.",
            result->steps, ending, expected->steps);
    }
}

static enum exit_status report_divergence(const struct driver *driver,
                                          const struct recording *recording)
{
    struct saved_replay file = {0};

    mt_sched_report_verdict(stderr, &driver->search.plan.result->failure);
    if (strcmp(recording->scenario, mt_sched_scenario_name()) != 0)
        fprintf(stderr, "The file was recorded from %s, and this is %s.\n", recording->scenario,
                mt_sched_scenario_name());
    snprintf(file.path, sizeof file.path, "%s", driver->stored.path);

    char *command = mt_sched_repeating_command(driver->invocation, driver->options, "near", &file);
    fprintf(stderr,
            "The code has changed, or is not deterministic. To search near that schedule:\n%s",
            command);
    free(command);
    return STATUS_NO_VERDICT;
}

static enum exit_status run_recording(struct driver *driver, const struct recording *recording)
{
    const struct options *options = driver->options;
    struct result *result = driver->search.plan.result;
    struct trace *trace = mt_sched_map_shared(sizeof *trace);

    if (options->break_step > recording->expected.steps)
        mt_sched_give_up("break=%" PRIu64 " is past the last step, which is %u",
                         options->break_step, recording->expected.steps);
    if (options->break_step) {
        driver->search.plan.data_from = &recording->schedule;
        return mt_sched_debug(driver, mt_sched_replay_strategy(&recording->schedule, NULL));
    }
    driver->search.checks_leaks = recording->failure == FAILURE_LEAK;
    mt_sched_rerun(driver, recording, trace, DISCARD_OUTPUT);
    if (mt_sched_is_interrupted())
        return give_way();
    check_fit(recording, trace, result);
    mt_sched_unmap(trace, sizeof *trace);

    if (result->failure.kind == FAILURE_DIVERGED)
        return report_divergence(driver, recording);
    if (result->failure.kind) {
        /* A fuzz target dies with no trace, so its file has no marks: save one that has. */
        bool will_do = mt_sched_stored_file_stays(driver) &&
                       (recording->mark_count || recording->failure == FAILURE_LIMIT);

        return mt_sched_conclude(driver, options->shrink == 1,
                                 will_do ? driver->stored.path : NULL);
    }
    fprintf(stderr,
            "mt_sched: the schedule still fits, and the recorded failure (%s) does not occur.\n",
            mt_sched_failure_heading(recording->failure));
    if (recording->failure == FAILURE_SANITIZER || recording->failure == FAILURE_LEAK)
        fputs("It needs a build with the same sanitizer, such as the fuzz target.\n", stderr);
    return STATUS_PASSED;
}

enum exit_status mt_sched_replay(struct driver *driver)
{
    if (driver->stored.recording)
        return run_recording(driver, driver->stored.recording);
    return run_input(driver, driver->stored.path, driver->stored.input);
}
