#include "sched/search/verdict.h"

#include <inttypes.h>
#include <stdio.h>

#include "sched/report/names.h"
#include "sched/symbols/frames.h"

/* ---- How far it went ---- */

static enum exit_status judge_exhaustive(const struct pass *pass)
{
    const struct exhaustive_bounds *bounds = pass->bounds;
    unsigned cuts = pass->cuts;

    if (bounds->shard_count > 1)
        fprintf(stderr, "This is shard %u of %u.\n", bounds->shard + 1, bounds->shard_count);
    if (!pass->tally.exhausted) {
        fputs("No verdict: the exhaustive search ran out of budget. Raise runs= or time=, or "
              "bound it with preemptions=.\n",
              stderr);
        return STATUS_NO_VERDICT;
    }
    if (!cuts)
        fputs("The search is complete: no bound cut it.\n", stderr);
    if (pass->finishing_runs)
        fprintf(stderr,
                "Its exhaustive part took %" PRIu64
                " of those executions, and the rest were a sample.\n",
                pass->finishing_runs);
    if (cuts & CUT_BY_PREEMPTIONS)
        fprintf(stderr, "The search was cut by the bound preemptions=%u.\n", bounds->preemptions);
    if (cuts & CUT_BY_RETRIES)
        fprintf(stderr, "The search was cut by the bound retries=%u.\n", bounds->retries);
    if (cuts & CUT_BY_LAPS)
        fputs("The search was cut in a long polling loop: past its first laps, other threads ran\n"
              "only when it had ended.\n",
              stderr);
    if (cuts & CUT_BY_OLD_STORES)
        fputs("The search was cut by the number of older stores that the memory model keeps.\n",
              stderr);
    if (cuts & CUT_BY_LENGTH)
        fprintf(stderr, "No verdict: executions were explored for their first %d steps only.\n",
                EXHAUSTIVE_MAX_STEPS);
    return cuts & CUT_BY_LENGTH ? STATUS_NO_VERDICT : STATUS_PASSED;
}

static void describe_sample(const struct pass *pass)
{
    const struct coverage *seen = &pass->coverage;

    fprintf(stderr, "That is a sample, from seed=%" PRIu64 ", and not a proof.\n", pass->seed);
    fprintf(stderr, "It saw %s%" PRIu64 " distinct behaviour%s", seen->is_full ? "over " : "",
            seen->behaviours, seen->behaviours == 1 ? "" : "s");
    if (seen->is_full)
        fputs(", and then stopped counting.\n", stderr);
    else if (seen->recent_behaviours)
        fprintf(stderr, ", and new ones were still coming: %" PRIu64 " in its last tenth.\n",
                seen->recent_behaviours);
    else
        fputs(", and no new one in its last tenth.\n", stderr);
    if (pass->is_unrepeatable)
        fputs("It could not be searched exhaustively: the same choices did not always lead to the "
              "same steps.\n",
              stderr);
}

/* ---- What it left out ---- */

static const struct {
    enum omission omission;
    const char *words;
} omissions[] = {
    {OMITS_PRECOMPILED_ACCESSES, "plain loads and stores in those libraries: only their atomic "
                                 "updates and fences were steps, each with the strongest order"},
    {OMITS_RACES_OF_ENDED_THREADS,
     "races between threads that had one number: some took the place of one that had ended "
     "unjoined"},
    {OMITS_OLD_FREES, "uses after the oldest frees before the first thread, whose blocks were "
                      "given out again"},
    {OMITS_PASSED_RACES, "races that were let pass: their accesses were switch points, but always "
                         "saw the latest write"},
    {OMITS_OVERTAKEN_SLEEPS, "a thread that is slower than another's sleep or timeout, as "
                             "sleeps=exact is set"},
    {OMITS_IO_URING, "the program's use of io_uring, which it was told that the kernel lacks"},
    {OMITS_CHOICES_OF_A_FUTEX, "every choice of waiters by a futex call that picks only several"},
    {OMITS_OLD_STORES, "outcomes that need stores older than those that the memory model keeps"},
    {OMITS_UNDONE_ATTEMPTS, "a stale load that finds a list's pointer locked by an attempt which "
                            "had been undone before it (reduce_retries=0 does)"},
    {OMITS_DIFFERENCES_OF_TWINS,
     "differences between threads that start alike, if those come from addresses or from state "
     "inside a library (reduce_symmetry=0 does)"},
    {OMITS_PASSING_OF_TIME,
     "outcomes that depend on how far sleeps and timeouts have moved a clock "
     "or a timer (a sample or reduce=0 does)"},
    {OMITS_OTHER_PROCESSORS, "threads on different processors, as getcpu always gave 0"},
    {OMITS_STANDARD_INPUT, "standard input, which was not a file and so ended at the first thread"},
};

static void leave_out(const char *what, const char *detail)
{
    static bool has_heading;

    if (!has_heading)
        fputs("It does not cover:\n", stderr);
    has_heading = true;
    fprintf(stderr, "  - %s%s\n", what, detail);
}

static void leave_out_code(const char *file)
{
    leave_out("code that mt-sched-cc did not compile, in ", file);
}

static const char *source_line(struct position at)
{
    const struct frame *frame = at.file ? NULL : mt_sched_frame_at(at.line);

    return mt_sched_where(frame && frame->file ? AT(frame->file, frame->line) : at);
}

static void name_endless_loops(const struct loops *loops)
{
    for (unsigned i = 0; i < loops->endless_count; i++) {
        const struct endless_loop *loop = &loops->endless[i], *first = loops->endless;

        while (first->at.line != loop->at.line) /* one place may be reached by several calls */
            first++;
        if (first == loop)
            leave_out(
                mt_sched_format("the end, if it has one, of the loop at %s", source_line(loop->at)),
                mt_sched_format(": it keeps state of its own, and after %u laps was taken "
                                "for a spin",
                                loop->laps));
    }
}

static void name_omissions(const struct pass *pass)
{
    if (pass->subject->list_unseen_code)
        pass->subject->list_unseen_code(leave_out_code);
    for (size_t i = 0; i < sizeof omissions / sizeof *omissions; i++)
        if (pass->tally.omissions & omissions[i].omission)
            leave_out(omissions[i].words, "");

    /* Last, as this loads libraries that would pass for the program's. */
    if (pass->loops)
        name_endless_loops(pass->loops);
}

enum exit_status mt_sched_judge_pass(const struct pass *pass)
{
    enum exit_status status = STATUS_PASSED;

    fprintf(stderr, "mt_sched: no failure in %" PRIu64 " execution%s (%.2f s).\n", pass->tally.runs,
            pass->tally.runs == 1 ? "" : "s", pass->tally.seconds);
    if (pass->bounds)
        status = judge_exhaustive(pass);
    else
        describe_sample(pass);
    name_omissions(pass);
    return status;
}

void mt_sched_blame_sleep(struct position at, uint64_t runs)
{
    fprintf(
        stderr,
        "mt_sched: this failure seems to need a sleep or a timeout, such as that at %s,\n"
        "  to end before other threads have done their work. With sleeps=exact, which rules that\n"
        "  out, %" PRIu64 " execution%s passed.\n",
        source_line(at), runs, runs == 1 ? "" : "s");
}
