#include "tests/sched/harness.h"

#include <ctype.h>
#include <regex.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sched/scenario/scenario.h"
#include "sched/search/drive.h"

static scenario *chosen;
static struct run *shared;

void mt_sched_scenario(void)
{
    chosen();
}

const char *scratch(const char *name)
{
    static char path[512];

    snprintf(path, sizeof path, "%s/%s", getenv("TEST_TMPDIR") ?: "/tmp", name);
    return path;
}

_Noreturn static void drive(const char *text, FILE *output)
{
    static const struct invocation invocation = {.takes_flags = true};
    static struct options options;

    /* cmocka would take a crash for the test's own. */
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    dup2(fileno(output), STDOUT_FILENO);
    dup2(fileno(output), STDERR_FILENO);
    mt_sched_options_init(&options);
    snprintf(options.out, sizeof options.out, "%s", scratch("out"));
    if (!mt_sched_options_parse(&options, text))
        mt_sched_give_up("%s", options.error);

    struct driver driver = mt_sched_driver(mt_sched_scenario_subject(), &options, &invocation);
    _exit((int)mt_sched_drive(&driver));
}

static void read_output(FILE *output)
{
    char *end = shared->output;

    fseek(output, 0, SEEK_SET);
    for (int c; end < shared->output + sizeof shared->output - 1 && (c = fgetc(output)) != EOF;)
        if (!isspace(c) || (end > shared->output && end[-1] != ' '))
            *end++ = (char)(isspace(c) ? ' ' : c);
    *end = '\0';

    const char *flag = strstr(shared->output, "--replay=");
    shared->replay[0] = '\0';
    if (flag)
        sscanf(flag, "--replay=%511s", shared->replay);
}

const struct run *explore(scenario *run, const char *options, ...)
{
    FILE *output = tmpfile();
    char text[1024];
    va_list arguments;
    int status;

    va_start(arguments, options);
    vsnprintf(text, sizeof text, options, arguments);
    va_end(arguments);
    assert_non_null(output);
    shared = shared ?: mt_sched_map_shared(sizeof *shared);
    shared->outcomes.count = 0;
    chosen = run;
    fflush(NULL);

    pid_t child = fork();
    if (child == 0)
        drive(text, output);
    assert_int_equal(waitpid(child, &status, 0), child);
    shared->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    read_output(output);
    fclose(output);
    return shared;
}

void expect_(const struct run *run, int status, const char *pattern, const char *file, int line)
{
    regex_t regex;

    assert_int_equal(regcomp(&regex, pattern, REG_EXTENDED | REG_NOSUB), 0);

    bool matches = regexec(&regex, run->output, 0, NULL, 0) == 0;
    regfree(&regex);
    if (run->status == status && matches)
        return;
    fprintf(stderr, "Wanted status %d and /%s/. Got %d and: %.4000s\n", status, pattern,
            run->status, run->output);
    _fail(file, line);
}

void outcomes_add(struct outcomes *outcomes, uint64_t value)
{
    unsigned place = 0;

    while (place < outcomes->count && outcomes->values[place] < value)
        place++;
    if (place < outcomes->count && outcomes->values[place] == value)
        return;
    if (outcomes->count == MAX_OUTCOMES)
        abort();
    memmove(outcomes->values + place + 1, outcomes->values + place,
            (outcomes->count++ - place) * sizeof value);
    outcomes->values[place] = value;
}

bool outcomes_have(const struct outcomes *outcomes, uint64_t value)
{
    for (unsigned i = 0; i < outcomes->count; i++)
        if (outcomes->values[i] == value)
            return true;
    return false;
}

bool outcomes_include(const struct outcomes *all, const struct outcomes *some)
{
    unsigned found = 0;

    for (unsigned i = 0; i < all->count && found < some->count; i++)
        found += all->values[i] == some->values[found];
    return found == some->count;
}

void record_outcome(uint64_t value)
{
    outcomes_add(&shared->outcomes, value);
}

void run_threads_(thread_function *const *functions)
{
    int last = 0, count = 0;

    for (; functions[count]; count++)
        last = mt_sched_spawn(functions[count], (void *)(intptr_t)count);
    while (count--)
        mt_sched_join(last - count);
}
