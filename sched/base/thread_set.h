/* Sets of thread numbers. */
#ifndef SCHED_BASE_THREAD_SET_H
#define SCHED_BASE_THREAD_SET_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_THREADS = 256,
    NO_THREAD = MAX_THREADS,
    SET_WORDS = MAX_THREADS / 64
};

struct thread_set {
    uint64_t words[SET_WORDS];
};

_Static_assert(SET_WORDS == 4, "two of the loops below are unrolled");

static inline bool set_has(const struct thread_set *set, unsigned thread)
{
    return set->words[thread / 64] >> thread % 64 & 1;
}

static inline void set_add(struct thread_set *set, unsigned thread)
{
    set->words[thread / 64] |= (uint64_t)1 << thread % 64;
}

static inline void set_remove(struct thread_set *set, unsigned thread)
{
    set->words[thread / 64] &= ~((uint64_t)1 << thread % 64);
}

static inline struct thread_set set_of(unsigned thread)
{
    struct thread_set set = {{0}};

    set_add(&set, thread);
    return set;
}

static inline struct thread_set set_or(struct thread_set a, struct thread_set b)
{
    for (unsigned i = 0; i < SET_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

static inline struct thread_set set_and(struct thread_set a, struct thread_set b)
{
    for (unsigned i = 0; i < SET_WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

static inline struct thread_set set_minus(struct thread_set a, struct thread_set b)
{
    for (unsigned i = 0; i < SET_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

static inline bool set_is_empty(struct thread_set set)
{
    return !(set.words[0] | set.words[1] | set.words[2] | set.words[3]);
}

/* The lowest member that is at least from, or NO_THREAD. */
static inline unsigned set_next(const struct thread_set *set, unsigned from)
{
    for (; from < MAX_THREADS; from = (from | 63) + 1) {
        uint64_t rest = set->words[from / 64] >> from % 64;

        if (rest)
            return from + (unsigned)__builtin_ctzll(rest);
        if (!(set->words[1] | set->words[2] | set->words[3])) /* as with up to 64 threads */
            break;
    }
    return NO_THREAD;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): thread is a declarator */
#define FOR_EACH_THREAD(thread, set)                                \
    for (unsigned thread = set_next(set, 0); (thread) != NO_THREAD; \
         (thread) = set_next(set, (thread) + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline unsigned set_count(const struct thread_set *set)
{
    unsigned count = 0;

    for (unsigned i = 0; i < SET_WORDS; i++)
        for (uint64_t word = set->words[i]; word; word &= word - 1)
            count++;
    return count;
}

/* The member that has index members below it. */
static inline unsigned set_nth(const struct thread_set *set, unsigned index)
{
    for (unsigned i = 0; i < SET_WORDS; i++)
        for (uint64_t word = set->words[i]; word; word &= word - 1)
            if (!index--)
                return i * 64 + (unsigned)__builtin_ctzll(word);
    return NO_THREAD;
}

#endif
