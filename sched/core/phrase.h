/* What a checker has to say, as data: a pattern, and the addresses, places and numbers that go
 * where it has {}. The report turns those into words.
 *
 *     PHRASE("T{} unlocks {} at {}", self->id, OBJECT(mutex), at)
 */
#ifndef SCHED_CORE_PHRASE_H
#define SCHED_CORE_PHRASE_H

#include "sched/base/arena.h"
#include "sched/base/position.h"

/* A thread at some time. A report gives its place, and its stack. */
struct occasion {
    unsigned thread;
    struct position at;
    const char *verb;             /* of what it did, as "took"; NULL if the time is now */
    const volatile void *address; /* that it did that to */
};

struct term {
    enum term_kind {
        TERM_TEXT,
        TERM_NUMBER,
        TERM_PLACE,
        TERM_MOMENT,
        TERM_PHRASE,
        TERM_BLOCK,    /* all of what begins at the address, and not its first field */
        TERM_OBJECT,   /* whatever lies at the address */
        TERM_LOCATION, /* the same, or the field there if an adapter knows it, as in "A.next" */
        TERM_VALUE,    /* the contents of size bytes, which may be a pointer */
        TERM_ORDER     /* __ATOMIC_* */
    } kind;
    unsigned size;
    union {
        const char *text;
        int64_t number;
        struct position place;
        const struct occasion *moment;
        const struct phrase *phrase; /* NULL says nothing */
        const volatile void *address;
    };
};

struct phrase {
    unsigned count;
    struct term terms[]; /* the first is the pattern */
};

/* Takes up to 9 terms, and lasts for the execution. Strings, integers, positions and phrases stand
 * for themselves. */
#define PHRASE(...) PHRASE_OF_(COUNT_(__VA_ARGS__, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0), __VA_ARGS__)

#define OBJECT(pointer) ((struct term){TERM_OBJECT, .address = (const volatile void *)(pointer)})
#define BLOCK(pointer) ((struct term){TERM_BLOCK, .address = (const volatile void *)(pointer)})
#define LOCATION(pointer) \
    ((struct term){TERM_LOCATION, .address = (const volatile void *)(pointer)})
#define VALUE(bits, bytes) ((struct term){TERM_VALUE, bytes, .number = (int64_t)(bits)})
#define MEMORY_ORDER(order) ((struct term){TERM_ORDER, .number = (order)})

/* For a failure, in place of a position: where the thread with this id is now, or where it was
 * when it last touched the address from there. */
#define HERE(thread, at) mt_sched_moment(&(struct occasion){thread, at})
#define PAST(thread, at, verb, address) \
    mt_sched_moment(&(struct occasion){thread, at, verb, address})

/* The first address that the phrase names, or NULL. */
const volatile void *mt_sched_phrase_subject(const struct phrase *phrase);

/* ---- What PHRASE is made of ---- */

#define COUNT_(a, b, c, d, e, f, g, h, i, j, count, ...) count
#define PHRASE_OF_(count, ...) mt_sched_phrase(count, (struct term[]){TERMS_(count)(__VA_ARGS__)})
#define TERMS_(count) TERMS_##count
#define TERMS_1(x) TERM_(x)
#define TERMS_2(x, ...) TERM_(x), TERMS_1(__VA_ARGS__)
#define TERMS_3(x, ...) TERM_(x), TERMS_2(__VA_ARGS__)
#define TERMS_4(x, ...) TERM_(x), TERMS_3(__VA_ARGS__)
#define TERMS_5(x, ...) TERM_(x), TERMS_4(__VA_ARGS__)
#define TERMS_6(x, ...) TERM_(x), TERMS_5(__VA_ARGS__)
#define TERMS_7(x, ...) TERM_(x), TERMS_6(__VA_ARGS__)
#define TERMS_8(x, ...) TERM_(x), TERMS_7(__VA_ARGS__)
#define TERMS_9(x, ...) TERM_(x), TERMS_8(__VA_ARGS__)
#define TERMS_10(x, ...) TERM_(x), TERMS_9(__VA_ARGS__)

/* clang-format off */
#define TERM_(x)                                                              \
    _Generic((x), struct term: term_itself, struct position: term_of_place,   \
             char *: term_of_text, const char *: term_of_text,                \
             const struct phrase *: term_of_phrase, default: term_of_number)(x)
/* clang-format on */

const struct phrase *mt_sched_phrase(unsigned count, const struct term *terms);
struct term mt_sched_moment(const struct occasion *moment);

static inline bool term_names_object(const struct term *term)
{
    return term->kind == TERM_BLOCK || term->kind == TERM_OBJECT || term->kind == TERM_LOCATION;
}

static inline struct term term_itself(struct term term)
{
    return term;
}

static inline struct term term_of_place(struct position place)
{
    return (struct term){TERM_PLACE, .place = place};
}

static inline struct term term_of_text(const char *text)
{
    return (struct term){TERM_TEXT, .text = text};
}

static inline struct term term_of_phrase(const struct phrase *phrase)
{
    return (struct term){TERM_PHRASE, .phrase = phrase};
}

/* Wide enough for any integer, signed or not. */
static inline struct term term_of_number(__int128 number)
{
    return (struct term){TERM_NUMBER, .number = (int64_t)number};
}

#endif
