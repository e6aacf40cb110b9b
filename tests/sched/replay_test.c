/* Shrinking, replay files and fuzzer inputs. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tests/sched/harness.h"

static int counter, noise;
static enum {
    AS_RECORDED,
    WITH_AN_EXTRA_STEP,
    WITHOUT_THE_CHECK,
    MENDED
} version;

THREAD(add)
{
    for (unsigned left = mt_sched_choose(5); left; left--)
        mt_sched_fetch_add(&noise, 1, RELAXED);
    if (version == WITH_AN_EXTRA_STEP)
        mt_sched_fence(SEQ_CST);
    if (version == MENDED)
        mt_sched_fetch_add(&counter, 1, RELAXED);
    else
        mt_sched_store(&counter, mt_sched_load(&counter, RELAXED) + 1, RELAXED);
}

static void lost_update(void)
{
    int threads = 1 + (int)mt_sched_choose(6);

    counter = noise = 0;
    mt_sched_name(&counter, "counter");
    for (int i = 0; i < threads; i++)
        mt_sched_spawn(add, NULL);
    for (int i = 1; i <= threads; i++)
        mt_sched_join(i);
    mt_sched_assert(version == WITHOUT_THE_CHECK || counter == threads);
}

static struct run found;
static char recorded[4096];

static size_t read_file(const char *path, char *text, size_t room)
{
    FILE *file = fopen(path, "rb");

    assert_non_null(file);

    size_t size = fread(text, 1, room - 1, file);
    text[size] = '\0';
    fclose(file);
    return size;
}

static void record(void)
{
    version = AS_RECORDED;
    found = *explore(lost_update, "seed=4");
    expect_failure(&found, "counter == threads");
    read_file(found.replay, recorded, sizeof recorded);
}

static const struct run *run_bytes(const char *key, const char *bytes, size_t size)
{
    FILE *file = fopen(scratch("pasted"), "wb");

    assert_non_null(file);
    fwrite(bytes, 1, size, file);
    fclose(file);
    return explore(lost_update, "%s=%s", key, scratch("pasted"));
}

static const struct run *replay_with(const char *old, const char *new)
{
    const char *place = strstr(recorded, old);
    char text[sizeof recorded + 100];

    assert_non_null(place);
    snprintf(text, sizeof text, "%.*s%s%s", (int)(place - recorded), recorded, new,
             place + strlen(old));
    return run_bytes("replay", text, strlen(text));
}

/* The report, from its first step to its verdict. */
static void expect_same_report(const struct run *run)
{
    const char *start = strstr(found.output, "Program: ");

    expect_failure(run, "^mt_sched: assertion.*Program: ");
    assert_memory_equal(strstr(run->output, "Program: "), start,
                        (size_t)(strstr(start, "To reproduce") - start));
}

TEST(shrinking_leaves_only_what_the_failure_needs)
{
    static const char *const searches[] = {"strategy=random", "strategy=pct", "memory=sc"};

    version = AS_RECORDED;
    for (unsigned seed = 0; seed < 6; seed++)
        expect_failure(
            explore(lost_update, "seed=%u:%s", seed, searches[seed % 3]),
            "3 threads, (1 preemption, 0 stale reads|0 preemptions, 1 stale read), 9 steps");
}

TEST(shrinking_never_overwrites_the_original)
{
    char before[4096], after[4096];

    version = AS_RECORDED;
    found = *explore(lost_update, "seed=3:shrink=0");
    read_file(found.replay, before, sizeof before);

    const struct run *shrunk =
        explore(lost_update, "replay=%s:shrink=1:html=%s", found.replay, found.replay);
    expect_failure(shrunk, " 9 steps.*Not writing the page");
    assert_string_not_equal(shrunk->replay, found.replay);
    read_file(found.replay, after, sizeof after);
    assert_string_equal(before, after);
}

TEST(a_file_replays_to_the_same_trace_every_time)
{
    record();
    for (int i = 0; i < 20; i++)
        expect_same_report(explore(lost_update, "replay=%s", found.replay));
}

TEST(pasting_changes_nothing)
{
    static const char *const line_ends[] = {"\r\n", "\r",   " \t\n",     "\n    ",
                                            "\n> ", "\n\n", "\n\xc2\xa0"};
    char text[4 * sizeof recorded];

    record();
    for (unsigned i = 0; i < sizeof line_ends / sizeof *line_ends; i++) {
        char *end = text;

        for (const char *c = recorded; *c; c++)
            end = *c == '\n' ? stpcpy(end, line_ends[i]) : (*end = *c, end + 1);
        expect_same_report(run_bytes("replay", text, (size_t)(end - text)));
    }
    expect_same_report(replay_with("mt_sched", "\xef\xbb\xbfmt_sched"));
    expect_same_report(replay_with("mt_sched", "```\n# from a bug report\nmt_sched"));
    expect_same_report(replay_with("end\n", "end"));
}

/* Each line gets the prefix, with its number, and is wrapped at the width. */
static const char *as_logged(const char *prefix, size_t width, const char *between)
{
    static char text[16 * sizeof recorded];
    char *end = stpcpy(text, "Hello,\nhere is the mt_sched replay that I spoke of:\n~~~\n");
    unsigned number = 98;

    for (const char *line = recorded; *line; line += strcspn(line, "\n") + 1) {
        char *start = end, *space = NULL;

        end += sprintf(end, prefix, number++);
        end += sprintf(end, "%.*s\n", (int)strcspn(line, "\n"), line);
        for (char *c = start; c < end && line != recorded; c++) {
            space = *c == ' ' ? c : space;
            if ((size_t)(c - start) >= width && space && space > start)
                *(start = space) = '\n';
        }
        end = stpcpy(end, between);
    }
    stpcpy(end, "~~~\nThanks, and that is the end\n");
    return text;
}

TEST(nor_does_a_log_or_a_mail)
{
    static const struct {
        const char *prefix;
        size_t width;
        const char *between;
    } logs[] = {{"2031-02-03T04:05:06.%07uZ ", 999, ""},
                {"build\tRun tests\t2031-02-03T04:05:06.%uZ ", 999, ""},
                {"12: ", 999, "13: Test timeout computed to be: 1500\n"},
                {"[2031-02-03T04:05:06.%uZ] ", 999, "[Pipeline] sh\n"},
                {"\033[36mtests-1  |\033[0m ", 999, "db-1     | end\nrun again\n"},
                {"#14 3.%u ", 999, ""},
                {"", 12, ""},
                {"> > ", 16, ""},
                {"04:05:%u  ", 20, ""}};

    record();
    for (size_t i = 0; i < sizeof logs / sizeof *logs; i++) {
        const char *text = as_logged(logs[i].prefix, logs[i].width, logs[i].between);

        expect_same_report(run_bytes("replay", text, strlen(text)));
    }
}

TEST(a_replay_never_runs_as_an_input)
{
    record();

    const char *text = as_logged("7: ", 999, "");
    expect_same_report(run_bytes("input", text, strlen(text)));
    expect_no_verdict(run_bytes("input", recorded, strlen(recorded) / 2), "the file is truncated");
}

TEST(nor_does_utf_16)
{
    char text[2 * sizeof recorded + 2];
    size_t size;

    record();
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        memset(text, 0, sizeof text);
        text[big_endian] = '\xff';
        text[!big_endian] = '\xfe';
        for (size = 0; recorded[size]; size++)
            text[2 + 2 * size + big_endian] = recorded[size];
        expect_same_report(run_bytes("replay", text, 2 + 2 * size));
        expect_same_report(run_bytes("replay", text + 2, 2 * size));
    }
}

TEST(a_file_cut_anywhere_is_refused)
{
    record();
    for (size_t size = strlen("mt_sched replay 2"); size < strlen(recorded) - 1; size++)
        expect_no_verdict(run_bytes("replay", recorded, size),
                          "pasted:[0-9]+: the file is truncated");
}

TEST(a_bad_file_is_refused_with_its_line_and_the_cause)
{
    static char huge[9 << 20];

    record();
    expect_no_verdict(run_bytes("replay", "", 0), "pasted:1: this is not a replay file");
    expect_no_verdict(run_bytes("replay", "\n\x89PNG\r\n", 7),
                      "pasted:1: this is not a replay file");
    expect_no_verdict(run_bytes("replay", huge, sizeof huge), "too large: the limit is 8 MiB");
    expect_no_verdict(replay_with("replay 3", "replay 4"), "pasted:1: version 4 is newer");
    expect_no_verdict(replay_with("memory c11", "memory tso"),
                      "pasted:4: memory is c11 or sc, not \"tso\"");
    expect_no_verdict(replay_with("run T", "run U"), "pasted:10: \"U0x[0-9]+\" is not a turn");
    expect_no_verdict(replay_with("end\n", "end\nmt_sched replay 2\ntrace 1\n"),
                      "pasted:1[0-9]: a second replay begins here");
    expect_no_verdict(replay_with("end\n", "no sense!\nend\n"),
                      "expected choose, .* \"no sense!\"");
    expect_no_verdict(explore(lost_update, "replay=%s", scratch("absent")),
                      "cannot read .*absent: No such file");
}

TEST(changed_code_diverges_at_a_named_step_and_can_be_searched_near)
{
    record();
    version = WITH_AN_EXTRA_STEP;
    expect_no_verdict(explore(lost_update, "replay=%s", found.replay),
                      "diverged: At step [3-5] .*now does: fence.*--near=");
    expect_failure(explore(lost_update, "near=%s", found.replay), "counter == threads");
    version = MENDED;
    expect_no_verdict(explore(lost_update, "replay=%s", found.replay), "diverged: At step [3-5] ");
    expect_pass(explore(lost_update, "near=%s", found.replay));
    version = WITHOUT_THE_CHECK;
    expect(explore(lost_update, "replay=%s", found.replay), 0,
           "still fits, and the recorded failure .* does not occur");
}

TEST(a_failure_that_cannot_be_saved_is_printed_whole)
{
    record();
    expect_failure(explore(lost_update, "seed=3:out=%s/under-a-file", found.replay),
                   "Cannot write a replay file.*--replay=- <<'EOF' mt_sched replay 3 .* end EOF");
}

TEST(any_bytes_are_a_schedule)
{
    unsigned seed = 1;
    char bytes[64];

    version = MENDED;
    for (size_t size = 0; size < sizeof bytes; size++) {
        for (size_t i = 0; i < size; i++)
            bytes[i] = (char)rand_r(&seed);
        expect(run_bytes("input", bytes, size), 0, "the input passes");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shrinking_leaves_only_what_the_failure_needs),
        cmocka_unit_test(shrinking_never_overwrites_the_original),
        cmocka_unit_test(a_file_replays_to_the_same_trace_every_time),
        cmocka_unit_test(pasting_changes_nothing),
        cmocka_unit_test(nor_does_a_log_or_a_mail),
        cmocka_unit_test(a_replay_never_runs_as_an_input),
        cmocka_unit_test(nor_does_utf_16),
        cmocka_unit_test(a_file_cut_anywhere_is_refused),
        cmocka_unit_test(a_bad_file_is_refused_with_its_line_and_the_cause),
        cmocka_unit_test(changed_code_diverges_at_a_named_step_and_can_be_searched_near),
        cmocka_unit_test(a_failure_that_cannot_be_saved_is_printed_whole),
        cmocka_unit_test(any_bytes_are_a_schedule),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
