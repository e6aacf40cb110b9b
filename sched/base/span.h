/* Pieces of text, for parsers. */
#ifndef SCHED_BASE_SPAN_H
#define SCHED_BASE_SPAN_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct span {
    const char *text;
    size_t size;
};

/* The arguments for %.*s, cut to a length that suits a message. */
#define SPAN(span) (int)((span).size < 60 ? (span).size : 60), (span).text

static inline struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

static inline bool spans_equal(struct span a, struct span b)
{
    return a.size == b.size && memcmp(a.text, b.text, a.size) == 0;
}

static inline bool span_is(struct span span, const char *text)
{
    return spans_equal(span, span_of(text));
}

static inline struct span span_after(struct span span, size_t count)
{
    return (struct span){span.text + count, span.size - count};
}

/* Removes the prefix, if it is there. */
static inline bool span_take(struct span *span, const char *prefix)
{
    size_t size = strlen(prefix);

    if (span->size < size || memcmp(span->text, prefix, size) != 0)
        return false;
    *span = span_after(*span, size);
    return true;
}

/* Returns what comes before the separator, and leaves what comes after it. */
static inline struct span span_cut(struct span *span, char separator)
{
    const char *found = memchr(span->text, separator, span->size);
    struct span before = {span->text, found ? (size_t)(found - span->text) : span->size};

    *span = span_after(*span, before.size + (found != NULL));
    return before;
}

static inline struct span span_trim(struct span span)
{
    while (span.size && strchr(" \t\r\n", span.text[0]))
        span = span_after(span, 1);
    while (span.size && strchr(" \t\r\n", span.text[span.size - 1]))
        span.size--;
    return span;
}

/* Digits alone: strtoull would also take a sign, blanks and an overflow. */
static inline bool span_number(struct span span, unsigned base, uint64_t most, uint64_t *number)
{
    static const char digits[] = "0123456789abcdef";

    *number = 0;
    for (size_t i = 0; i < span.size; i++) {
        const char *digit = memchr(digits, span.text[i], base);

        if (!digit || __builtin_mul_overflow(*number, base, number) ||
            __builtin_add_overflow(*number, digit - digits, number))
            return false;
    }
    return span.size && *number <= most;
}

#endif
