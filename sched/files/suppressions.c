#include "sched/files/suppressions.h"

#include "sched/base/give_up.h"

/* The kinds that suppress nothing are about warnings that we do not give, such as of a lock order
 * that might deadlock. What we report of locks has really happened. */
static const struct kind {
    const char *word;
    unsigned suppresses;
} kinds[] = {{"race", SUPPRESSES_ITS_ACCESSES | SUPPRESSES_ITS_CALLEES},
             {"race_top", SUPPRESSES_ITS_ACCESSES},
             {"called_from_lib", SUPPRESSES_ITS_ACCESSES},
             {"mutex"},
             {"deadlock"},
             {"thread"},
             {"signal"}};

static const struct kind *kind_named(struct span word)
{
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (span_is(word, kinds[i].word))
            return &kinds[i];
    return NULL;
}

const char *mt_sched_suppression_add(struct known_races *known, struct span line)
{
    struct span pattern = line, rest = span_of(known->suppressions);
    const struct kind *kind = kind_named(span_cut(&pattern, ':'));
    size_t size = rest.size;

    if (!kind)
        return "a suppression begins with race:, race_top:, called_from_lib:, mutex:, deadlock:, "
               "thread: or signal:";
    if (!pattern.size)
        return "the suppression has no pattern";
    if (!kind->suppresses)
        return NULL;
    while (rest.size)
        if (spans_equal(span_cut(&rest, '\n'), line))
            return NULL;
    if (line.size + 2 > sizeof known->suppressions - size)
        return "there are over 256 KiB of suppressions";

    /* A replay file, which will hold the line, is all ASCII. */
    for (size_t i = 0; i < line.size; i++)
        known->suppressions[size++] =
            (char)(line.text[i] >= ' ' && line.text[i] <= '~' ? line.text[i] : '*');
    memcpy(known->suppressions + size, "\n", 2);
    return NULL;
}

void mt_sched_suppressions_add(struct known_races *known, struct span text, const char *source)
{
    span_take(&text, "\xef\xbb\xbf");
    for (unsigned number = 1; text.size; number++) {
        struct span line = span_trim(span_cut(&text, '\n'));
        const char *error =
            line.size && *line.text != '#' ? mt_sched_suppression_add(known, line) : NULL;

        if (error)
            mt_sched_give_up("%s:%u: %s, in \"%.*s\"", source, number, error, SPAN(line));
    }
}

/* The pattern may lie anywhere in the name, unless ^ or $ ties it to an end. * is any text. */
static bool matches(struct span pattern, struct span name)
{
    bool at_start = span_take(&pattern, "^");
    bool at_end = pattern.size && pattern.text[pattern.size - 1] == '$';

    for (pattern.size -= at_end;; at_start = false) {
        bool is_last = !memchr(pattern.text, '*', pattern.size);
        struct span part = span_cut(&pattern, '*');

        if (part.size > name.size)
            return false;

        size_t from = is_last && at_end ? name.size - part.size : 0;
        const char *found = memmem(name.text + from, name.size - from, part.text, part.size);
        if (!found || (at_start && found != name.text))
            return false;
        if (is_last)
            return true;
        name = span_after(name, (size_t)(found - name.text) + part.size);
    }
}

unsigned mt_sched_suppressions_match(const struct known_races *known, const char *name)
{
    struct span whole = span_of(name);
    unsigned found = 0;

    for (struct span rest = span_of(known->suppressions); whole.size && rest.size;) {
        struct span pattern = span_cut(&rest, '\n'), word = span_cut(&pattern, ':');

        if (matches(pattern, whole))
            found |= kind_named(word)->suppresses;
    }
    return found;
}
