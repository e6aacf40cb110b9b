/* The process starts here, by the linker's --wrap=main. Each execution is a fork that calls the
 * program's own main as T0. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/core/names.h"
#include "sched/driver/driver.h"
#include "sched/driver/fuzzing.h"
#include "sched/program/program.h"

/* Linked only into a fuzz target. */
#pragma weak mt_sched_fuzz_main

int __real_main(int argc, char **argv, char **environment);
int __wrap_main(int argc, char **argv);

bool mt_sched_main_has_begun;
const void *mt_sched_forwarded_call;

static int argument_count;
static char **arguments;
static off_t input_start = -1;

static void run_main(void *unused)
{
    (void)unused;
    if (input_start >= 0)
        lseek(STDIN_FILENO, input_start, SEEK_SET);
    exit(__real_main(argument_count, arguments, environ));
}

/* Every execution must read the same, so input that cannot be read twice is not read at all. */
static void fix_input(void)
{
    struct stat input;

    if (fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode)) {
        input_start = lseek(STDIN_FILENO, 0, SEEK_CUR);
    } else {
        int nothing = open("/dev/null", O_RDONLY);

        if (nothing > STDIN_FILENO) {
            dup2(nothing, STDIN_FILENO);
            close(nothing);
        }
    }
}

static const char *variable_name(const void *address, size_t *offset)
{
    for (unsigned id = 0; id < now.thread_count; id++) {
        const struct fiber *fiber = mt_sched_fiber_of(thread_at(id));
        size_t height = (uintptr_t)address - (uintptr_t)fiber->stack;

        *offset = 0;
        if (height < fiber->stack_size)
            return mt_sched_format("T%u.stack[-%zu]", id, fiber->stack_size - height);
    }
    return mt_sched_block_name(address, offset) ?: mt_sched_symbol_name(address, false, offset);
}

int __wrap_main(int argc, char **argv)
{
    static struct subject subject = {
        .main = run_main, .one_per_process = true, .sees_all_memory = true};
    static struct invocation invocation;
    static struct options options;

    if (!mt_sched_is_instrumented)
        mt_sched_give_up("no part of this program was compiled by mt-sched-cc, so a pass would "
                         "mean nothing. Use it to compile as well as to link");
    mt_sched_main_has_begun = true;
    subject.fork = REAL(fork);
    mt_sched_symbolizer = (struct symbolizer){variable_name, mt_sched_source_line};
    mt_sched_lines_init();
    mt_sched_watch_exit();
    subject.stack_size = mt_sched_threads_init();
    if (mt_sched_has_thread_locals())
        subject.switching = mt_sched_switch_thread_locals;

    mt_sched_options_from_environment(&options);
    if (strcmp(options.replay, "-") != 0 && strcmp(options.input, "-") != 0)
        fix_input();

    if (mt_sched_fuzz_main) {
        struct fuzzer_arguments split = mt_sched_split_arguments(argc, argv);

        argument_count = split.program.count;
        arguments = split.program.words;
        invocation.arguments = split.to_repeat;
        _exit(mt_sched_fuzz_main(&subject, &invocation, split.fuzzer.count, split.fuzzer.words));
    }
    argument_count = argc;
    arguments = argv;
    invocation.arguments = argv + 1;

    /* Not exit: the program's handlers and destructors belong to its executions. */
    _exit((int)mt_sched_drive(&subject, &options, &invocation));
}
