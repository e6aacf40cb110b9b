/* Memory that lasts for one execution. */
#ifndef SCHED_BASE_ARENA_H
#define SCHED_BASE_ARENA_H

#include <stdarg.h>
#include <stddef.h>
#include <string.h>

extern struct arena {
    char *base, *next, *end;
    void (*exhausted)(size_t limit);
} mt_sched_arena;

/* Frees all that was allocated. Should it run out, exhausted is called if it is not NULL. */
void mt_sched_arena_reset(void (*exhausted)(size_t limit));

_Noreturn void mt_sched_arena_exhausted(void);

static inline void *arena_allocate(size_t size)
{
    char *block = mt_sched_arena.next;

    size = (size + 15) & ~(size_t)15;
    if (size > (size_t)(mt_sched_arena.end - block))
        mt_sched_arena_exhausted();
    mt_sched_arena.next = block + size;
    return block;
}

static inline void *arena_zeroed(size_t size)
{
    return memset(arena_allocate(size), 0, size);
}

/* printf into the arena, of up to 511 bytes. */
__attribute__((format(printf, 1, 2))) const char *mt_sched_format(const char *format, ...);
__attribute__((format(printf, 1, 0))) const char *mt_sched_vformat(const char *format,
                                                                   va_list arguments);

#endif
