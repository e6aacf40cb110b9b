#include "sched/base/arena.h"

#include <stdio.h>

#include "sched/base/give_up.h"
#include "sched/base/pages.h"

#define ARENA_SIZE ((size_t)2 << 30)
#define ROOM_FOR_LAST_WORDS ((size_t)1 << 20)

struct arena mt_sched_arena;

void mt_sched_arena_reset(void (*exhausted)(size_t limit))
{
    if (!mt_sched_arena.base)
        mt_sched_arena.base = mt_sched_map(ARENA_SIZE + ROOM_FOR_LAST_WORDS);
    mt_sched_arena.exhausted = exhausted;
    mt_sched_arena.next = mt_sched_arena.base;
    mt_sched_arena.end = mt_sched_arena.base + ARENA_SIZE;
}

void mt_sched_arena_exhausted(void)
{
    mt_sched_arena.end = mt_sched_arena.base + ARENA_SIZE + ROOM_FOR_LAST_WORDS;
    if (mt_sched_arena.exhausted)
        mt_sched_arena.exhausted(ARENA_SIZE);
    mt_sched_give_up("the scheduler needs more than %zu MiB", ARENA_SIZE >> 20);
}

const char *mt_sched_vformat(const char *format, va_list arguments)
{
    char text[512];

    vsnprintf(text, sizeof text, format, arguments);

    size_t size = strlen(text) + 1;
    return memcpy(arena_allocate(size), text, size);
}

const char *mt_sched_format(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *text = mt_sched_vformat(format, arguments);
    va_end(arguments);
    return text;
}
