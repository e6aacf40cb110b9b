/* The copies and comparisons that instrumented.h sends here. */
#include <stdio.h>
#include <wchar.h>

#include "sched/program/abi/accesses.h"

static void declare(const void *written, size_t write_size, const void *read, size_t read_size,
                    struct position at)
{
    mt_sched_program_access(read, read_size, false, at);
    mt_sched_program_access(written, write_size, true, at);
}

/* As far as the first difference, or the end of a string. */
static void declare_comparison(const char *a, const char *b, size_t most, bool strings,
                               struct position at)
{
    size_t same = 0;

    while (same + 1 < most && a[same] == b[same] && (a[same] || !strings))
        same++;
    mt_sched_program_access(a, most ? same + 1 : 0, false, at);
    mt_sched_program_access(b, most ? same + 1 : 0, false, at);
}

REPLACES void *__tsan_memcpy(void *to, const void *from, size_t size)
{
    declare(to, size, from, size, CALLER);
    return memmove(to, from, size);
}

REPLACES void *__tsan_memmove(void *to, const void *from, size_t size)
    __attribute__((alias("__tsan_memcpy")));

REPLACES void *__tsan_memset(void *to, int byte, size_t size)
{
    declare(to, size, NULL, 0, CALLER);
    return memset(to, byte, size);
}

REPLACES int mt_sched_memcmp_(const void *a, const void *b, size_t size)
{
    declare_comparison(a, b, size, false, CALLER);
    return memcmp(a, b, size);
}

REPLACES size_t mt_sched_strlen_(const char *text)
{
    declare(NULL, 0, text, strlen(text) + 1, CALLER);
    return strlen(text);
}

REPLACES int mt_sched_strcmp_(const char *a, const char *b)
{
    declare_comparison(a, b, SIZE_MAX, true, CALLER);
    return strcmp(a, b);
}

REPLACES char *mt_sched_strcpy_(char *to, const char *from)
{
    declare(to, strlen(from) + 1, from, strlen(from) + 1, CALLER);
    return memmove(to, from, strlen(from) + 1);
}

REPLACES char *mt_sched_strncpy_(char *to, const char *from, size_t size)
{
    size_t length = strnlen(from, size);

    declare(to, size, from, length + (length < size), CALLER);
    return strncpy(to, from, size);
}

REPLACES char *mt_sched_strcat_(char *to, const char *from)
{
    char *end = to + FORWARD(mt_sched_strlen_(to));

    FORWARD(mt_sched_strcpy_(end, from));
    return to;
}

/* ---- What builtins become. Version 2 of the rules did not see these. ---- */

/* NOLINTBEGIN(bugprone-macro-parentheses): some are types, and one a statement */
#define BUILTIN(type, name, parameters, arguments, declaration) \
    REPLACES type mt_sched_builtin_##name##_ parameters         \
    {                                                           \
        struct position at = CALLER;                            \
                                                                \
        if (has_rules(3))                                       \
            declaration;                                        \
        return name arguments;                                  \
    }

/* As far as what is found, or else all of it. */
static void declare_search(const char *start, const char *found, size_t unit, size_t count,
                           struct position at)
{
    declare(NULL, 0, start, found ? (size_t)(found - start) + unit : count * unit, at);
}

#define BUILTINS(prefix, unit, value)                                                            \
    BUILTIN(void *, prefix##move, (void *to, const void *from, size_t count), (to, from, count), \
            declare(to, count * sizeof(unit), from, count * sizeof(unit), at))                   \
    BUILTIN(void *, prefix##set, (void *to, value each, size_t count), (to, each, count),        \
            declare(to, count * sizeof(unit), NULL, 0, at))                                      \
    BUILTIN(int, prefix##cmp, (const void *a, const void *b, size_t count), (a, b, count),       \
            declare_comparison(a, b, count * sizeof(unit), false, at))                           \
    BUILTIN(void *, prefix##chr, (const void *all, value wanted, size_t count),                  \
            (all, wanted, count),                                                                \
            declare_search(all, (void *)prefix##chr(all, wanted, count), sizeof(unit), count, at))
/* NOLINTEND(bugprone-macro-parentheses) */

BUILTINS(mem, char, int)
BUILTINS(wmem, wchar_t, wchar_t)
BUILTIN(size_t, strlen, (const char *text), (text), declare(NULL, 0, text, strlen(text) + 1, at))

/* ---- Printing ---- */

/* Only what it writes: its arguments are the library's business. */
__attribute__((format(printf, 4, 0))) static int print(struct position at, char *to, size_t room,
                                                       const char *format, va_list arguments)
{
    va_list again;

    va_copy(again, arguments);

    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return length;
    room = room <= (size_t)length ? room : (size_t)length + 1;
    declare(to, room, NULL, 0, at);
    return vsnprintf(to, room, format, arguments);
}

#define PRINT(room)                                          \
    va_list arguments;                                       \
    va_start(arguments, format);                             \
    int length = print(CALLER, to, room, format, arguments); \
    va_end(arguments);                                       \
    return length

REPLACES __attribute__((format(printf, 2, 3))) int mt_sched_sprintf_(char *to, const char *format,
                                                                     ...)
{
    PRINT(SIZE_MAX);
}

REPLACES __attribute__((format(printf, 3, 4))) int mt_sched_snprintf_(char *to, size_t room,
                                                                      const char *format, ...)
{
    PRINT(room);
}
