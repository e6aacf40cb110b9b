/* The replay file. docs/files.md has the format. */
#ifndef SCHED_FILES_REPLAY_FILE_H
#define SCHED_FILES_REPLAY_FILE_H

#include <stdio.h>

#include "sched/core/failure.h"
#include "sched/core/trace.h"

enum {
    MARKS_A_LINE = 64,
    MAX_FILE_SIZE = 8 << 20
};

/* What a run line calls an answer to each kind of question. */
static const char *const answer_words[] = {
    [QUESTION_STORE] = "stale=", [QUESTION_WAKE] = "wake=", [QUESTION_SPURIOUS] = "fail="};

struct recording {
    char scenario[128];
    enum failure_kind failure;
    struct settings settings; /* the file holds only those that a replay must share */
    struct expectation expected;
    unsigned mark_count;
    char marks[MAX_MARKS];
    struct schedule schedule;
    struct known_races known_races; /* of one that was parsed, for its settings to point to */
};

struct parse_error {
    unsigned line;
    bool foreign; /* it is not a replay file at all */
    char cause[200];
};

/* Makes a recording of the execution that gave this result. trace may be NULL. */
void mt_sched_recording_make(struct recording *recording, const char *scenario,
                             const struct settings *settings, const struct result *result,
                             const struct trace *trace);

void mt_sched_recording_print(FILE *stream, const struct recording *recording);

/* Finds the replay in the bytes, which it overwrites as it decodes them. */
bool mt_sched_recording_parse(struct recording *recording, char *bytes, size_t size,
                              struct parse_error *error);

#endif
