#include "sched/search/conclude.h"

#include <errno.h>
#include <sys/stat.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/report/report.h"
#include "sched/search/shrink.h"

enum {
    KEPT_OUTPUT = 16384 /* bytes, from the end */
};

/* Runs the result's failure again. If it does not repeat, that becomes the failure. */
static bool confirm(const struct driver *driver, struct recording *recording, struct trace *trace,
                    int output)
{
    const struct plan *plan = &driver->search.plan;
    struct result *result = plan->result;
    struct failure first = result->failure;

    mt_sched_recording_make(recording, mt_sched_scenario_name(), &plan->settings, result, NULL);
    mt_sched_rerun(driver, recording, trace, output);
    if (result->failure.kind == first.kind && result->failure.signature == first.signature &&
        result->digest == recording->expected.digest)
        return true;

    result->failure = (struct failure){FAILURE_NONE};
    mt_sched_failure_set(&result->failure, FAILURE_NONDETERMINISTIC, NOWHERE,
                         "An execution failed, but the same schedule in a new process does not "
                         "fail in the same way.");
    snprintf(result->failure.details, sizeof result->failure.details, "The failure was: %s: %s\n",
             mt_sched_failure_heading(first.kind), first.verdict);
    return false;
}

/* The first run shows which objects and steps matter. Nothing comes between the two, so that even
 * a scenario has the same addresses in both. */
static bool trace_for_report(const struct driver *driver, struct recording *recording,
                             struct trace *trace, int output)
{
    if (!confirm(driver, recording, trace, DISCARD_OUTPUT))
        return false;
    trace->focus = trace->next_focus;
    trace->is_for_a_report = true;
    trace->keeps_every_step = driver->options->shows == SHOW_ALL;
    return confirm(driver, recording, trace, output);
}

static void mention_files(void)
{
    if (mt_sched_changed_file())
        fprintf(stderr,
                "The program changes files, such as %s. They are not put back, so an execution\n"
                "finds what earlier ones have left.\n",
                mt_sched_changed_file());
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

/* Prints the report, and how to get it again: from the file at saved_as, or else from a new one. */
static enum exit_status publish(const struct driver *driver, const struct settings *settings,
                                const struct report *report, const char *saved_as)
{
    mt_sched_report_text(stderr, report);
    mention_files();
    if (*driver->options->html)
        write_page(driver->options, report);
    if (saved_as) {
        fputs("To reproduce:\n", stderr);
        mt_sched_print_command(driver->invocation, "replay", saved_as);
    } else {
        struct recording *recording = mt_sched_map(sizeof *recording);

        mt_sched_recording_make(recording, report->scenario, settings, report->result,
                                report->trace);
        mt_sched_save(recording, driver->options->out, driver->invocation);
    }
    return STATUS_FAILED;
}

enum exit_status mt_sched_conclude_lead_in(const struct driver *driver, const struct plan *plan)
{
    struct report report = {mt_sched_scenario_name(), plan->result, plan->trace, ""};

    if (!failure_is_verdict(plan->result->failure.kind))
        return give_no_verdict(&plan->result->failure);

    const struct recording *stored = driver->stored.recording;
    bool is_stored = stored && stored->expected.digest == plan->result->digest &&
                     stored->failure == plan->result->failure.kind &&
                     strcmp(driver->stored.path, "-") != 0;
    return publish(driver, &plan->settings, &report, is_stored ? driver->stored.path : NULL);
}

void mt_sched_reword(const struct driver *driver)
{
    const struct failure *failure = &driver->search.plan.result->failure;

    if (driver->search.subject->is_program && !failure->from_outside &&
        failure->kind <= FAILURE_UNSUPPORTED)
        trace_for_report(driver, mt_sched_map(sizeof(struct recording)),
                         mt_sched_map_shared(sizeof(struct trace)), DISCARD_OUTPUT);
}

enum exit_status mt_sched_conclude(struct driver *driver, bool shrink, const char *saved_as)
{
    const struct plan *plan = &driver->search.plan;
    const struct result *result = plan->result;
    struct recording *recording = mt_sched_map(sizeof *recording);
    struct trace *trace = mt_sched_map_shared(sizeof *trace);
    uint64_t found_digest = result->digest;

    driver->search.plan.settings.max_preemptions = UNBOUNDED;
    if (!failure_is_verdict(result->failure.kind))
        mt_sched_reword(driver);
    if (!failure_is_verdict(result->failure.kind) ||
        (shrink && !confirm(driver, recording, NULL, DISCARD_OUTPUT)))
        return give_no_verdict(&result->failure);
    if (shrink)
        mt_sched_shrink(&driver->search);

    FILE *output = tmpfile();
    bool repeated =
        trace_for_report(driver, recording, trace, output ? fileno(output) : DISCARD_OUTPUT);
    struct report report = {mt_sched_scenario_name(), result, trace, read_output(output)};
    if (!repeated)
        return give_no_verdict(&result->failure);

    return publish(driver, &plan->settings, &report,
                   result->digest == found_digest ? saved_as : NULL);
}
