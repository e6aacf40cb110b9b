/* MT_SCHED_OPTIONS, and the same keys as flags. */
#ifndef SCHED_FILES_OPTIONS_H
#define SCHED_FILES_OPTIONS_H

#include <stdio.h>

#include "sched/core/execution.h"

#define MAX_JOBS 256
#define UNSET UINT64_MAX

enum strategy_name {
    STRATEGY_MIXED,
    STRATEGY_RANDOM,
    STRATEGY_PCT,
    STRATEGY_EXHAUSTIVE
};

enum memory_model {
    MEMORY_C11,
    MEMORY_SC
};

enum shows {
    SHOW_SHORT,
    SHOW_ALL
};

enum races {
    RACES_UNCHECKED,
    RACES_REPORTED,
    RACES_PASS
};

enum start {
    START_AT_THREAD,
    START_AT_MAIN
};

typedef char option_path[4096];

struct options {
    uint64_t strategy, runs, milliseconds, seed, preemptions, retries;
    uint64_t reduce, reduce_cas, reduce_exit, reduce_spins;
    uint64_t reduce_retries, reduce_barriers, reduce_symmetry;
    uint64_t memory, races, keep_going, spurious, exact_sleeps, steps, patience, stuck;
    uint64_t precompiled;
    uint64_t shrink, shows, break_step, feedback, jobs, once, process, start;
    bool any_given, wants_help;
    option_path out, replay, input, near, html, suppressions;
    char error[512]; /* why parsing failed */
};

void mt_sched_options_init(struct options *options);

/* Parses key=value:key=value. A value may be in single or double quotes. NULL is empty. */
bool mt_sched_options_parse(struct options *options, const char *text);

/* Parses one key=value, whose value is taken as it is. */
bool mt_sched_options_set(struct options *options, const char *pair);

/* Visits the options that are not at their defaults, and that a replay needs but its file lacks. */
void mt_sched_each_lasting_option(const struct options *options,
                                  void (*visit)(void *context, const char *key, const char *value,
                                                bool is_path),
                                  void *context);

void mt_sched_options_help(FILE *stream);

struct settings mt_sched_options_settings(const struct options *options);

#endif
