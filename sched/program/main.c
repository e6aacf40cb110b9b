/* The process comes here in place of main, by the linker's --wrap. The program's own main is T0. */
#include <stdlib.h>
#include <unistd.h>

#include "sched/base/fiber.h"
#include "sched/base/space.h"
#include "sched/program/abi/exemptions.h"
#include "sched/program/abi/frames.h"
#include "sched/program/abi/suppressed.h"
#include "sched/program/fuzzer_arguments.h"
#include "sched/program/kernel/mappings.h"
#include "sched/program/kernel/renewal.h"
#include "sched/program/kernel/timers.h"
#include "sched/program/libc/blocks.h"
#include "sched/program/libc/exit.h"
#include "sched/program/libc/heap.h"
#include "sched/program/precompiled/libraries.h"
#include "sched/program/pthread/thread_locals.h"
#include "sched/program/pthread/threads.h"
#include "sched/program/support/calls.h"
#include "sched/program/support/modules.h"
#include "sched/report/names.h"
#include "sched/search/drive.h"
#include "sched/search/fuzzing.h"
#include "sched/search/lead_in.h"
#include "sched/symbols/table.h"

/* Linked only into a fuzz target. */
#pragma weak mt_sched_fuzz_main

int __real_main(int argc, char **argv, char **environment);
int __wrap_main(int argc, char **argv);

static struct command_line command_line;

static void run_main(void *unused)
{
    mt_sched_channels_resume(); /* if it was paused before main */
    exit(__real_main(command_line.count, command_line.words, environ));
}

/* Not on the heap, whose addresses would then depend on the environment. */
static void *allocate_apart(size_t size)
{
    static size_t used, mapped;
    char *start = zone_start(ZONE_WORDS) + used;

    used += (size + sizeof(void *) - 1) & -sizeof(void *);
    for (; mapped < used; mapped += LARGEST_PAGE)
        if (!mt_sched_map_at(zone_start(ZONE_WORDS) + mapped, LARGEST_PAGE))
            mt_sched_give_up("there is no room for the program's memory at %p", (void *)start);
    return start;
}

/* The originals lie on the scheduler's stack, where a change would outlast its execution. */
static char **copy_words(char **words)
{
    size_t count = 0;

    while (words && words[count])
        count++;

    char **copy = (char **)allocate_apart((count + 1) * sizeof *copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = memcpy(allocate_apart(strlen(words[i]) + 1), words[i], strlen(words[i]));
    return copy;
}

static const char *variable_name(const struct execution *execution, const void *address,
                                 size_t *offset)
{
    for (unsigned id = 0; id < execution->view.thread_count; id++) {
        const struct fiber *fiber = execution->view.threads[id]->fiber;
        size_t height = (uintptr_t)address - (uintptr_t)fiber->stack;

        *offset = 0;
        if (height < fiber->stack_size)
            return mt_sched_format("T%u.stack[-%zu]", id, fiber->stack_size - height);
    }
    return mt_sched_block_name(address, offset) ?: mt_sched_symbol_name(address, false, offset);
}

static struct extent block_around(const void *address)
{
    const struct block *block = is_in_heap(address) ? mt_sched_nearest_block(address) : NULL;

    if (!block || (size_t)((const char *)address - block->start) > block->size)
        return (struct extent){0};
    return (struct extent){(uintptr_t)block->start, block->size};
}

static void check_bounds(const struct thread *self, const volatile void *address, size_t size,
                         struct position at)
{
    if (is_in_heap(address))
        mt_sched_check_heap_bounds(self, address, size, at);
    else
        check_frame(self, address, at);
}

static bool watches_precompiled;

static void pausing(void)
{
    if (watches_precompiled)
        mt_sched_watch_precompiled_libraries();
    mt_sched_look_for_thread_locals();
    mt_sched_check_timers();
    mt_sched_channels_pause();
}

static const struct subject *make_subject(void)
{
    static struct subject subject = {.front_end = {.main = run_main,
                                                   .sees_all_memory = true,
                                                   .make_stack = mt_sched_make_stack,
                                                   .check_bounds = check_bounds,
                                                   .site_of_code = mt_sched_site_of_code,
                                                   .is_exempt = mt_sched_is_exempt},
                                     .is_program = true,
                                     .pausing = pausing,
                                     .resuming = mt_sched_channels_resume,
                                     .list_unseen_code = mt_sched_list_uninstrumented};

    mt_sched_threads_init(&subject.front_end);
    return &subject;
}

int __wrap_main(int argc, char **argv)
{
    static struct invocation invocation;
    static struct options options;
    struct fuzzer_arguments split = {.program = {argc, argv}, .to_repeat = argv + 1};

    mt_sched_main_has_begun = true;
    if (!mt_sched_is_anything_instrumented())
        mt_sched_give_up("no part of this program was compiled by mt-sched-cc, so a pass would "
                         "mean nothing. Use it to compile as well as to link");
    if (mt_sched_fuzz_main)
        split = mt_sched_split_arguments(argc, argv);
    command_line = (struct command_line){split.program.count, copy_words(split.program.words)};
    environ = copy_words(environ);
    invocation.arguments = split.to_repeat;

    mt_sched_load_symbols();
    mt_sched_symbolizer = (struct symbolizer){variable_name, block_around};
    mt_sched_watch_exit();
    mt_sched_options_from_environment(&options);

    /* libFuzzer must get its turn whatever the program does. */
    struct driver driver = mt_sched_driver(make_subject(), &options, &invocation);
    mt_sched_load_suppressions(driver.known_races, options.suppressions);
    watches_precompiled = driver.search.plan.settings.sees_precompiled_atomics;
    if (watches_precompiled && options.once) { /* it may never be paused */
        mt_sched_watch_precompiled_libraries();
        watches_precompiled = false;
    }
    mt_sched_lead_in(&driver, mt_sched_fuzz_main || options.start == START_AT_MAIN);
    if (mt_sched_fuzz_main)
        mt_sched_exit(mt_sched_fuzz_main(&driver, split.fuzzer.count, split.fuzzer.words));
    mt_sched_exit(mt_sched_drive(&driver));
}
