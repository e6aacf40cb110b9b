#include "sched/core/arena.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>

#include "sched/core/failure.h"

#define ARENA_SIZE ((size_t)2 << 30)
#define ROOM_FOR_LAST_WORDS ((size_t)1 << 20)

struct arena mt_sched_arena;

static void *map(size_t size, int sharing)
{
    void *pages =
        mmap(NULL, size, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    if (pages == MAP_FAILED)
        mt_sched_give_up("cannot reserve %zu bytes: %s", size, strerror(errno));
    return pages;
}

void *mt_sched_map(size_t size)
{
    return map(size, MAP_PRIVATE);
}

void *mt_sched_map_shared(size_t size)
{
    return map(size, MAP_SHARED);
}

void mt_sched_unmap(void *pages, size_t size)
{
    munmap(pages, size);
}

void mt_sched_arena_reset(void)
{
    if (!mt_sched_arena.base)
        mt_sched_arena.base = mt_sched_map(ARENA_SIZE + ROOM_FOR_LAST_WORDS);
    mt_sched_arena.next = mt_sched_arena.base;
    mt_sched_arena.end = mt_sched_arena.base + ARENA_SIZE;
}

void mt_sched_arena_exhausted(void)
{
    mt_sched_arena.end = mt_sched_arena.base + ARENA_SIZE + ROOM_FOR_LAST_WORDS;
    mt_sched_fail_as(FAILURE_LIMIT, NOWHERE, "Tracking this execution takes more than %zu MiB.",
                     ARENA_SIZE >> 20);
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
