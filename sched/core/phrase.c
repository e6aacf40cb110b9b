#include "sched/core/phrase.h"

const struct phrase *mt_sched_phrase(unsigned count, const struct term *terms)
{
    struct phrase *phrase = arena_allocate(sizeof *phrase + count * sizeof *terms);

    phrase->count = count;
    memcpy(phrase->terms, terms, count * sizeof *terms);
    return phrase;
}

struct term mt_sched_moment(const struct occasion *moment)
{
    return (struct term){TERM_MOMENT,
                         .moment = memcpy(arena_allocate(sizeof *moment), moment, sizeof *moment)};
}

const volatile void *mt_sched_phrase_subject(const struct phrase *phrase)
{
    const volatile void *subject = NULL;

    for (unsigned i = 1; phrase && i < phrase->count && !subject; i++) {
        if (term_names_object(&phrase->terms[i]))
            subject = phrase->terms[i].address;
        else if (phrase->terms[i].kind == TERM_PHRASE)
            subject = mt_sched_phrase_subject(phrase->terms[i].phrase);
    }
    return subject;
}
