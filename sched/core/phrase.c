#include "sched/core/phrase.h"

const struct phrase *mt_sched_phrase(unsigned count, const struct term *terms)
{
    struct phrase *phrase = arena_allocate(sizeof *phrase + count * sizeof *terms);

    phrase->count = count;
    memcpy(phrase->terms, terms, count * sizeof *terms);
    return phrase;
}
