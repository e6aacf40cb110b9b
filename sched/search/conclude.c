#include "sched/search/conclude.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/report/report.h"
#include "sched/search/shrink.h"
#include "sched/search/signals.h"

enum {
    KEPT_OUTPUT = 16384, /* bytes, from the end */
    STEPS_IN_A_GLANCE = 1000000,
    MOST_SECONDS_OF_SHRINKING = 10
};

/* ---- Running it again ---- */

static const struct recording *record(const struct settings *settings, const struct result *result,
                                      const struct trace *trace)
{
    static struct recording *recording;

    recording = recording ?: mt_sched_map(sizeof *recording);
    mt_sched_recording_make(recording, mt_sched_scenario_name(), settings, result, trace);
    return recording;
}

/* Runs the result's failure again. If it does not repeat, that becomes the failure, unless there
 * was no verdict to doubt or the user has cut the run short. */
static bool confirm(const struct driver *driver, struct trace *trace, int output)
{
    static struct result *first;
    const struct plan *plan = &driver->search.plan;
    struct result *result = plan->result;

    first = first ?: mt_sched_map(sizeof *first);
    result_copy(first, result);
    mt_sched_rerun(driver, record(&plan->settings, result, NULL), trace, output);
    if (result->failure.kind == first->failure.kind &&
        result->failure.signature == first->failure.signature && result->digest == first->digest)
        return true;
    if (mt_sched_is_interrupted() || !failure_is_verdict(first->failure.kind)) {
        result_copy(result, first);
        return false;
    }

    result->failure.kind = FAILURE_NONE;
    mt_sched_failure_set(&result->failure, FAILURE_NONDETERMINISTIC, NOWHERE,
                         "An execution failed, but the same schedule in a new process does not "
                         "fail in the same way.");
    snprintf(result->failure.details, sizeof result->failure.details, "The failure was: %s: %s\n",
             mt_sched_failure_heading(first->failure.kind), first->failure.verdict);
    return false;
}

static bool confirm_in_words(const struct driver *driver, struct trace *trace, int output)
{
    trace->is_for_a_report = true;
    return confirm(driver, trace, output);
}

/* A run up to the step limit is long. But if it is a hang, its start shows what it hangs on. */
static void glance(const struct driver *driver, struct trace *trace)
{
    struct driver brief = *driver;
    struct plan *plan = &brief.search.plan;
    const struct recording *recording = record(&plan->settings, plan->result, NULL);

    plan->result = mt_sched_map_shared(sizeof *plan->result);
    if (plan->settings.max_steps > STEPS_IN_A_GLANCE)
        plan->settings.max_steps = STEPS_IN_A_GLANCE;
    mt_sched_rerun(&brief, recording, trace, DISCARD_OUTPUT);
    mt_sched_unmap(plan->result, sizeof *plan->result);
    trace->last_step_in_focus = STEPS_IN_A_GLANCE;
}

/* The first run shows which objects and steps matter. Nothing comes between the two, so that even
 * a scenario has the same addresses in both. */
static bool trace_for_report(const struct driver *driver, struct trace *trace, int output)
{
    const struct plan *plan = &driver->search.plan;

    trace->is_for_a_report = false;
    if (plan->result->failure.kind == FAILURE_LIMIT &&
        plan->result->steps == plan->settings.max_steps)
        glance(driver, trace);
    else if (failure_is_verdict(plan->result->failure.kind) &&
             !confirm(driver, trace, DISCARD_OUTPUT))
        return false;
    trace->focus = trace->next_focus;
    trace->keeps_every_step = driver->options->shows == SHOW_ALL;
    return confirm_in_words(driver, trace, output);
}

static bool can_run_again(const struct failure *failure)
{
    return failure_is_verdict(failure->kind) ||
           (!failure->from_outside && failure->kind <= FAILURE_UNSUPPORTED);
}

void mt_sched_reword(const struct driver *driver)
{
    if (can_run_again(&driver->search.plan.result->failure))
        trace_for_report(driver, mt_sched_map_shared(sizeof(struct trace)), DISCARD_OUTPUT);
}

/* ---- Telling ---- */

static void mention_files(void)
{
    if (mt_sched_changed_file())
        fprintf(stderr,
                "The program changes files, such as %s. They are not put back, so an execution\n"
                "finds what earlier ones have left.\n",
                mt_sched_changed_file());
}

static void mention_libraries(const struct result *result)
{
    if (result->omissions & OMITS_PRECOMPILED_ACCESSES &&
        (result->failure.kind == FAILURE_RACE || result->failure.kind == FAILURE_USE_AFTER_RETURN))
        fputs(
            "The program uses a library that mt-sched-cc did not compile. If that orders the two\n"
            "threads by a plain store and a plain load, which are not seen, this is no fault.\n",
            stderr);
}

static enum exit_status give_no_verdict(const struct failure *failure)
{
    mt_sched_report_verdict(stderr, failure);
    if (failure->kind == FAILURE_NONDETERMINISTIC)
        fputs("Look for state left by an earlier execution, and for any use of the clock, of\n"
              "addresses, of random numbers or of uninitialised memory.\n",
              stderr);
    if (failure->kind == FAILURE_NONDETERMINISTIC)
        mention_files();
    return STATUS_NO_VERDICT;
}

static const char *read_output(FILE *file)
{
    static char text[KEPT_OUTPUT + 1];

    if (!file)
        return "";
    if (fseek(file, -KEPT_OUTPUT, SEEK_END) != 0)
        fseek(file, 0, SEEK_SET);
    text[fread(text, 1, KEPT_OUTPUT, file)] = '\0';
    fclose(file);
    return text;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;

    return REAL(stat)(a, &first) == 0 && REAL(stat)(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static void write_page(const struct options *options, const struct report *report)
{
    const char *path = options->html;

    if (is_same_file(path, options->replay) || is_same_file(path, options->input) ||
        is_same_file(path, options->near)) {
        fprintf(stderr, "Not writing the page: %s is the file being replayed.\n", path);
        return;
    }

    FILE *file = REAL(fopen)(path, "w");
    if (file)
        mt_sched_report_html(file, report);
    if (!file || fclose(file) != 0)
        fprintf(stderr, "Cannot write the page %s: %s.\n", path, strerror(errno));
    else
        fprintf(stderr, "The report is also a page: %s\n", path);
}

/* A limit may well be a hang, so it is worth a replay. */
static bool deserves_replay(const struct failure *failure)
{
    return failure_is_verdict(failure->kind) || failure->kind == FAILURE_LIMIT;
}

/* Prints the report, or only the verdict if it has no trace, and how to get it again. */
static enum exit_status publish(const struct driver *driver, struct report report,
                                const struct saved_replay *saved)
{
    const struct failure *failure = &report.result->failure;

    if (report.trace)
        mt_sched_report_text(stderr, &report);
    else
        mt_sched_report_verdict(stderr, failure);
    mention_files();
    mention_libraries(report.result);

    char *command =
        mt_sched_repeating_command(driver->invocation, driver->options, "replay", saved);
    report.command = command;
    if (*driver->options->html && report.trace)
        write_page(driver->options, &report);
    mt_sched_print_command(command);
    free(command);
    free(saved->text);
    return failure_is_verdict(failure->kind) ? STATUS_FAILED : STATUS_NO_VERDICT;
}

/* The replay is the user's own file at saved_as, or else a new one. */
static void keep(struct saved_replay *saved, const struct driver *driver, const struct plan *plan,
                 const struct trace *trace, const char *saved_as)
{
    *saved = (struct saved_replay){0};
    if (saved_as)
        snprintf(saved->path, sizeof saved->path, "%s", saved_as);
    else
        mt_sched_save(saved, record(&plan->settings, plan->result, trace), driver->options->out);
}

enum exit_status mt_sched_conclude_lead_in(const struct driver *driver, const struct plan *plan)
{
    const struct recording *stored = driver->stored.recording;
    struct saved_replay saved;

    if (!deserves_replay(&plan->result->failure))
        return give_no_verdict(&plan->result->failure);

    bool is_stored = stored && stored->expected.digest == plan->result->digest &&
                     stored->failure == plan->result->failure.kind &&
                     mt_sched_stored_file_stays(driver);
    mt_sched_report_headline(stderr, &plan->result->failure);
    keep(&saved, driver, plan, plan->trace, is_stored ? driver->stored.path : NULL);
    return publish(driver, (struct report){mt_sched_scenario_name(), plan->result, plan->trace, ""},
                   &saved);
}

/* ---- From a search ---- */

/* What the search has left of time=, but a little even if it took all. */
static double seconds_for_shrinking(const struct driver *driver)
{
    double given = (double)driver->options->milliseconds / 1000;
    double left = driver->began + given - mt_sched_seconds();

    if (driver->options->milliseconds == UNSET || !given)
        return MOST_SECONDS_OF_SHRINKING;
    return left > given / 4 ? left : given / 4;
}

/* Before anything that takes time, so that nothing is lost if the process is killed. */
static void tell_early(struct saved_replay *saved, const struct driver *driver,
                       const struct trace *trace, const char *saved_as)
{
    mt_sched_report_headline(stderr, &driver->search.plan.result->failure);
    keep(saved, driver, &driver->search.plan, trace, saved_as);
    if (!saved_as && *saved->path)
        fprintf(stderr, "mt_sched: saved for now as %s\n", saved->path);
}

/* The report has no trace if the failure could not be run again. */
static struct report make_report(const struct driver *driver, struct trace *trace)
{
    const struct result *result = driver->search.plan.result;
    FILE *output = tmpfile();
    bool is_traced = can_run_again(&result->failure) &&
                     trace_for_report(driver, trace, output ? fileno(output) : DISCARD_OUTPUT);

    return (struct report){mt_sched_scenario_name(), result, is_traced ? trace : NULL,
                           read_output(output)};
}

static enum exit_status conclude_as_found(const struct driver *driver, struct trace *trace,
                                          const char *saved_as)
{
    const struct plan *plan = &driver->search.plan;
    bool may_take_long = plan->result->failure.kind == FAILURE_LIMIT;
    struct saved_replay saved;

    if (may_take_long)
        tell_early(&saved, driver, NULL, saved_as);

    struct report report = make_report(driver, trace);
    if (!deserves_replay(&plan->result->failure))
        return give_no_verdict(&plan->result->failure);
    if (!may_take_long) {
        mt_sched_report_headline(stderr, &plan->result->failure);
        keep(&saved, driver, plan, report.trace, saved_as);
    }
    return publish(driver, report, &saved);
}

static enum exit_status conclude_shrunk(const struct driver *driver, struct trace *trace,
                                        const char *saved_as)
{
    const struct plan *plan = &driver->search.plan;
    const struct failure *failure = &plan->result->failure;
    uint64_t found_digest = plan->result->digest;
    bool is_confirmed = confirm_in_words(driver, trace, DISCARD_OUTPUT);
    struct saved_replay early, saved;

    if (!deserves_replay(failure))
        return give_no_verdict(failure);
    tell_early(&early, driver, is_confirmed ? trace : NULL, saved_as);
    if (!is_confirmed) /* for an interrupt */
        return publish(driver, (struct report){.result = plan->result}, &early);
    mt_sched_shrink(&driver->search, seconds_for_shrinking(driver));

    struct report report = make_report(driver, trace);
    if (!deserves_replay(failure))
        return give_no_verdict(failure);
    if (plan->result->digest == found_digest)
        return publish(driver, report, &early);
    keep(&saved, driver, plan, report.trace, NULL);
    if (early.is_new && *saved.path)
        REAL(unlink)(early.path);
    free(early.text);
    return publish(driver, report, &saved);
}

enum exit_status mt_sched_conclude(struct driver *driver, bool shrink, const char *saved_as)
{
    struct trace *trace = mt_sched_map_shared(sizeof *trace);

    driver->search.plan.settings.max_preemptions = UNBOUNDED;
    if (shrink && failure_is_verdict(driver->search.plan.result->failure.kind))
        return conclude_shrunk(driver, trace, saved_as);
    return conclude_as_found(driver, trace, saved_as);
}
