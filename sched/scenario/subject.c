#include <mt_sched.h>

#include "sched/base/fiber.h"
#include "sched/base/sanitizers.h"
#include "sched/scenario/scenario.h"

#pragma weak mt_sched_input_tag

static void run(void *unused)
{
    (void)unused;
    mt_sched_scenario();
}

static void *make_stack(unsigned slot, size_t size)
{
    return mt_sched_map_stack(size);
}

/* AddressSanitizer cannot see the accesses that we make on the scenario's behalf. */
static void ask_sanitizer(const struct thread *self, const volatile void *address, size_t size,
                          struct position at)
{
    if (__asan_address_is_poisoned((const volatile char *)address + size - 1))
        __asan_loadN((uintptr_t)address, size);
}

const struct subject *mt_sched_scenario_subject(void)
{
    static struct subject subject = {
        .front_end = {.main = run, .stack_size = SCENARIO_STACK_SIZE, .make_stack = make_stack}};

    subject.front_end.check_bounds = __asan_loadN ? ask_sanitizer : NULL;
    subject.input_tag = mt_sched_input_tag;
    return &subject;
}
