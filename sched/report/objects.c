#include "sched/report/objects.h"

#include "sched/base/fiber.h"
#include "sched/base/sanitizers.h"
#include "sched/core/stacks.h"
#include "sched/symbols/frames.h"

enum {
    MOST_SCENES_BEFORE_THE_FAILURE = 64,
    LARGEST_SCENE = 1 << 16
};

static struct {
    uint64_t execution;
    unsigned count;
    const struct scene *newest;
} scenes;

/* A sanitizer's memcpy would object to the gaps between variables. */
UNCHECKED static void copy_stack(char *to, const volatile char *from, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = from[i];
}

UNCHECKED static void take_scene(void *argument)
{
    const struct fiber *fiber = argument;
    struct call calls[MAX_CALLS];
    unsigned count = mt_sched_unwind(calls), first = 0;

    /* A signal's handler may have a stack of its own. */
    while (first < count && calls[first].sp - (uintptr_t)fiber->stack >= fiber->stack_size)
        first++;
    if (first == count)
        return;

    size_t size = (uintptr_t)fiber->stack + fiber->stack_size - calls[first].sp;
    size = size < LARGEST_SCENE ? size : LARGEST_SCENE;

    struct scene *scene = arena_allocate(sizeof *scene + size);
    *scene = (struct scene){.older = scenes.newest, .count = count - first, .size = size};
    memcpy(scene->calls, calls + first, scene->count * sizeof *calls);
    copy_stack(scene->bytes, (const char *)calls[first].sp, size);
    scenes.newest = scene;
}

static void forget_older_scenes(const struct execution *execution)
{
    if (scenes.execution != execution->number)
        scenes = (__typeof__(scenes)){execution->number};
}

void mt_sched_keep_scene(const struct thread *thread)
{
    forget_older_scenes(thread->execution);
    if (scenes.count++ < MOST_SCENES_BEFORE_THE_FAILURE)
        mt_sched_on_stack_of(thread, take_scene, (void *)thread->fiber);
}

void mt_sched_take_last_scenes(const struct execution *execution)
{
    forget_older_scenes(execution);
    for (unsigned id = 0; id < execution->view.thread_count; id++) {
        const struct thread *thread = execution->view.threads[id];

        if (!thread->finished)
            mt_sched_on_stack_of(thread, take_scene, (void *)thread->fiber);
    }
}

void mt_sched_learn_types(void)
{
    mt_sched_follow_pointers(scenes.newest, mt_sched_symbolizer.block_around);
}

static struct extent block_around(uintptr_t address)
{
    return mt_sched_symbolizer.block_around ? mt_sched_symbolizer.block_around((void *)address)
                                            : (struct extent){0};
}

static const char *without_keyword(const char *type)
{
    return strncmp(type, "struct ", strlen("struct ")) == 0 ? type + strlen("struct ") : type;
}

const char *mt_sched_best_name(const struct mention *mention)
{
    const char *plain = mt_sched_name_of((const void *)mention->address);
    struct naming naming;

    if (!mt_sched_find_naming(mention->address, mention->call, mention->kind == MENTION_TARGET,
                              &naming))
        return strncmp(plain, "_Z", 2) == 0 ? mt_sched_global_at((void *)mention->address) : NULL;
    if (naming.variable)
        return mt_sched_format("%s%s", naming.variable, naming.path);
    if (naming.whole.start == block_around(mention->address).start)
        return mt_sched_format("%s%s", mt_sched_name_of((void *)naming.whole.start), naming.path);
    if (!naming.type || !*naming.path)
        return NULL;
    return mt_sched_format("%s (%.60s%s)", plain, without_keyword(naming.type), naming.path);
}

const char *mt_sched_describe_object(const struct mention *mention, uintptr_t *whole)
{
    struct extent block = block_around(mention->address);
    struct naming naming;
    bool is_known = mt_sched_find_naming(mention->address, mention->call, false, &naming);

    *whole = block.start ?: naming.whole.start;
    if (is_known && mention->call) {
        const struct frame *frame = mt_sched_frame_at(mention->call->pc);

        while (frame->caller)
            frame = frame->caller;
        return mt_sched_format("%s is a local variable on T%u's stack, in the frame of %.200s",
                               naming.variable, mention->owner, frame->function ?: "??");
    }
    if (!block.start)
        return NULL;

    const char *name = mt_sched_name_of((void *)block.start);
    const char *bytes = mt_sched_format("%zu byte%s", block.size, block.size == 1 ? "" : "s");
    if (!is_known || !naming.type || naming.whole.start != block.start)
        return mt_sched_format("%s is a heap block of %s", name, bytes);
    if (naming.count > 1)
        return mt_sched_format("%s is a %s[%zu], a heap block of %s", name, naming.type,
                               naming.count, bytes);
    return mt_sched_format("%s is a %s, a heap block of %s", name, naming.type, bytes);
}
