/* What every replacement of a library function needs. */
#ifndef SCHED_PROGRAM_SUPPORT_CALLS_H
#define SCHED_PROGRAM_SUPPORT_CALLS_H

#include <errno.h>

#include "sched/base/libc.h"
#include "sched/core/threads.h"

/* Marks a function that takes the place of the library's, unless the program has its own. */
#define REPLACES __attribute__((weak))

/* Constructors and libFuzzer run outside any execution, and get the real thing. */
#define PASS_IF_OUTSIDE(name, ...) \
    if (!mt_sched_running)         \
    return REAL(name)(__VA_ARGS__)

/* Where the program called this function from. */
#define CALLER (NOTE_ENTRY(), position_of_call(__builtin_return_address(0)))

/* Calls another replacement, which then takes this one's caller for its own. */
#define FORWARD(call)                                                                     \
    ({                                                                                    \
        mt_sched_forwarded_call = mt_sched_forwarded_call ?: __builtin_return_address(0); \
        __auto_type forwarded_result = (call);                                            \
        mt_sched_forwarded_call = NULL;                                                   \
        forwarded_result;                                                                 \
    })
extern const void *mt_sched_forwarded_call;

static inline struct position position_of_call(const void *return_address)
{
    const char *after_call = mt_sched_forwarded_call ?: return_address;

    mt_sched_forwarded_call = NULL;
    return AT(NULL, after_call - 1);
}

/* For a call that reports an error number, or 0, by way of errno. */
static inline int with_errno(int error)
{
    if (error)
        errno = error;
    return error ? -1 : 0;
}

/* Whether the execution may take the steps that this version of the rules brought. */
static inline bool has_rules(unsigned version)
{
    return !mt_sched_running || settings_of(mt_sched_running)->rules_version >= version;
}

/* Whether an execution is under way, and has had a second thread. */
static inline bool is_threaded(void)
{
    return mt_sched_running && !is_first_and_alone(mt_sched_running);
}

/* Both: such a step is allowed, and there is a thread to which it could matter. */
static inline bool is_threaded_under(unsigned version)
{
    return is_threaded() && has_rules(version);
}

/* Whether the lead-in has started a child or a timer, or has waited for something outside. */
extern bool mt_sched_has_had_company;

/* Whether the constructors are done. */
extern bool mt_sched_main_has_begun;

/* Whether the caller is the program, and not the scheduler or libFuzzer. */
static inline bool is_program_running(void)
{
    return mt_sched_running || !mt_sched_main_has_begun;
}

/* Ends the search with no verdict, as the call is not modelled. */
_Noreturn void mt_sched_refuse(const char *call, struct position at);

#endif
