#include "sched/report/backtraces.h"

#include <inttypes.h>

#include "sched/report/names.h"
#include "sched/report/source.h"
#include "sched/symbols/paths.h"

enum {
    LONGEST_WHOLE_NAME = 56,
    LONGEST_RUN_OF_OURS = 4, /* of static functions, whose names do not give them away */
    LONGEST_LIBRARY_RUN = 3,
    SMALLEST_CODE_ADDRESS =
        4096 /* below it, a position is only a number that tells failures apart */
};

/* ---- Whose a frame is ---- */

static bool begins_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool has_our_name(const struct frame *frame)
{
    const char *name = frame->function ?: "";

    return (begins_with(name, "mt_sched_") && strcmp(name, "mt_sched_scenario") != 0) ||
           begins_with(name, "mt_list_hook_") || begins_with(name, "mt_queue_hook_") ||
           begins_with(name, "__tsan_") || begins_with(name, "__wrap_");
}

static bool is_ours(const struct frame *frame)
{
    return frame->file ? mt_sched_is_scheduler_path(frame->file) : has_our_name(frame);
}

/* Whether it only gets a thread going. */
static bool is_launcher(const struct frame *frame)
{
    static const char *const ours[] = {"start", "run_threads", "run", "run_main", "run_pthread"};

    for (size_t i = 0; !frame->file && i < sizeof ours / sizeof *ours; i++)
        if (frame->function && strcmp(frame->function, ours[i]) == 0)
            return true;
    return frame->is_library || (!frame->function && !frame->file);
}

/* ---- Choosing frames ---- */

static unsigned index_of(const struct stack *stack, struct position at)
{
    unsigned index = 0;

    while (index < stack->depth && (at.file || stack->calls[index].pc != at.line))
        index++;
    return index;
}

bool mt_sched_stack_passes(const struct stack *stack, struct position at)
{
    return stack && index_of(stack, at) < stack->depth;
}

static unsigned first_of_interest(const struct stack *stack, struct position at)
{
    unsigned first = 0;

    for (unsigned i = 0; i < stack->depth; i++)
        if (stack->calls[i].was_interrupted)
            return i;
    if (mt_sched_stack_passes(stack, at))
        return index_of(stack, at);
    for (unsigned i = 0; i < stack->depth && i <= first + LONGEST_RUN_OF_OURS; i++) {
        const struct frame *frame = mt_sched_frame_at(stack->calls[i].pc);

        if (!frame->file && has_our_name(frame))
            first = i + 1;
    }
    return first;
}

static void add_frames(struct backtrace *backtrace, uintptr_t pc)
{
    for (const struct frame *frame = mt_sched_frame_at(pc); frame; frame = frame->caller)
        if (!is_ours(frame) && backtrace->count < MAX_FRAMES)
            backtrace->frames[backtrace->count++] = frame;
}

void mt_sched_backtrace(struct backtrace *backtrace, const struct stack *stack, struct position at)
{
    backtrace->count = 0;
    backtrace->at = at;
    backtrace->is_cut = stack && stack->depth && stack->is_cut;
    for (unsigned i = stack ? first_of_interest(stack, at) : 0; stack && i < stack->depth; i++)
        add_frames(backtrace, stack->calls[i].pc);

    unsigned count = backtrace->count;
    while (!backtrace->is_cut && count && is_launcher(backtrace->frames[count - 1]))
        count--;
    if (count || (backtrace->count && backtrace->frames[0]->function)) /* or it is all stripped */
        backtrace->count = count;
    if (!backtrace->count && !at.file && at.line >= SMALLEST_CODE_ADDRESS)
        add_frames(backtrace, at.line);
}

const struct backtrace *mt_sched_backtrace_of(const struct stack *stack, struct position at)
{
    struct backtrace *backtrace = arena_allocate(sizeof *backtrace);

    mt_sched_backtrace(backtrace, stack, at);
    return backtrace;
}

bool mt_sched_are_alike(const struct backtrace *a, const struct backtrace *b)
{
    return a->count == b->count && (a->count || same_position(a->at, b->at)) &&
           memcmp((void *)a->frames, (void *)b->frames, a->count * sizeof *a->frames) == 0;
}

/* ---- Words ---- */

static const char *without_folder(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

static const struct frame *users_frame(const struct backtrace *backtrace)
{
    for (unsigned i = 0; i < backtrace->count; i++)
        if (backtrace->frames[i]->file && backtrace->frames[i]->line &&
            !backtrace->frames[i]->is_library)
            return backtrace->frames[i];
    return NULL;
}

const char *mt_sched_users_place(const struct backtrace *backtrace)
{
    const struct frame *frame = users_frame(backtrace);
    struct position at = backtrace->at;

    if (at.file && !(frame && mt_sched_is_library_path(at.file)))
        return mt_sched_where(at);
    if (!frame && backtrace->count && backtrace->frames[0]->file)
        frame = backtrace->frames[0];
    if (frame)
        return mt_sched_where(AT(frame->file, frame->line));
    if (at.line)
        return mt_sched_where(at);
    return backtrace->count ? backtrace->frames[0]->function : NULL;
}

/* A long name does without the arguments of its templates, and then without its own. */
static const char *shortened(const char *name, const char brackets[2])
{
    char *text = arena_allocate(strlen(name) + 1), *end = text;
    unsigned depth = 0;

    if (strlen(name) <= LONGEST_WHOLE_NAME)
        return name;
    for (const char *c = name; *c; c++) {
        if (!depth && begins_with(c, "operator")) {
            size_t size = strlen("operator") + strspn(c + strlen("operator"), "<>=-");

            end = (char *)memcpy(end, c, size) + size;
            c += size - 1;
            continue;
        }
        depth -= depth && *c == brackets[1];
        if (!depth)
            *end++ = *c;
        depth += *c == brackets[0];
    }
    *end = '\0';
    return text;
}

static const char *frame_line(const struct frame *frame, unsigned number)
{
    const char *function = shortened(shortened(frame->function ?: "??", "<>"), "()");

    if (!frame->file)
        return mt_sched_format("#%u %.300s in %s+0x%" PRIxPTR, number, function,
                               without_folder(frame->module), frame->offset);
    return mt_sched_format("#%u %.300s at %s%s%.0u", number, function,
                           frame->is_library ? without_folder(frame->file) : frame->file,
                           frame->line ? ":" : "", frame->line);
}

void mt_sched_backtrace_lines(const struct backtrace *backtrace, unsigned context,
                              void (*put)(const char *line))
{
    const struct frame *quoted = users_frame(backtrace);

    for (unsigned i = 0; i < backtrace->count; i++) {
        const struct frame *frame = backtrace->frames[i];
        unsigned run = 0;

        put(frame_line(frame, i));
        if (frame == quoted) {
            mt_sched_quote_source(frame->folder, frame->file, frame->line, context, put);
            quoted = NULL;
        }
        while (i + run < backtrace->count && backtrace->frames[i + run]->is_library)
            run++;
        if (run > LONGEST_LIBRARY_RUN) {
            put(mt_sched_format("   (%u more in libraries)", run - 2));
            i += run - 2;
        }
    }
    if (backtrace->is_cut)
        put("   (and its callers)");
    if (!users_frame(backtrace) && backtrace->at.file)
        mt_sched_quote_source(NULL, backtrace->at.file, (unsigned)backtrace->at.line, context, put);
}
