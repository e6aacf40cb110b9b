/* The scheduler's memory. It never calls malloc, which belongs to the program under test. */
#ifndef SCHED_CORE_ARENA_H
#define SCHED_CORE_ARENA_H

#include <stdarg.h>
#include <stddef.h>
#include <string.h>

/* Zeroed pages, committed as they are touched. Exits with status 2 if there are none. */
void *mt_sched_map(size_t size);

/* The same, but a forked child's writes reach its parent. */
void *mt_sched_map_shared(size_t size);

void mt_sched_unmap(void *pages, size_t size);

extern struct arena {
    char *base, *next, *end;
} mt_sched_arena;

/* Frees all that was allocated. Each execution starts with this. */
void mt_sched_arena_reset(void);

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
