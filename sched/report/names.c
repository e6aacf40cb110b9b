#include "sched/report/names.h"

#include <inttypes.h>

#include "sched/core/labels.h"

struct symbolizer mt_sched_symbolizer;

static const struct execution *execution;
static struct label *made_up;
static unsigned made_up_count;

void mt_sched_names_reset(const struct execution *named)
{
    execution = named;
    made_up = NULL;
    made_up_count = 0;
}

static const char *known_name(const volatile void *address, size_t *offset)
{
    const char *name = mt_sched_label_at(mt_sched_given_labels, address, offset);

    if (!name && mt_sched_symbolizer.variable)
        name = mt_sched_symbolizer.variable(execution, (const void *)address, offset);
    return name ?: mt_sched_label_at(made_up, address, offset);
}

const char *mt_sched_object_name(const volatile void *address, size_t *offset)
{
    const char *name = known_name(address, offset);

    if (!name) {
        *offset = 0;
        name = mt_sched_format("obj%u", ++made_up_count);
        mt_sched_label(&made_up, address, 1, name);
    }
    return name;
}

const char *mt_sched_name_of(const volatile void *address)
{
    size_t offset;
    const char *name = mt_sched_object_name(address, &offset);

    return offset ? mt_sched_format("%s+%zu", name, offset) : name;
}

/* A number, or "&name" for what looks like a pointer. */
static const char *value_name(uint64_t value, size_t size)
{
    size_t offset;

    if (size == sizeof(void *)) {
        bool in_user_space = value >> 44 && !(value >> 48);

        if (in_user_space || known_name((const void *)value, &offset))
            return mt_sched_format("&%s", mt_sched_name_of((const void *)value));
    }
    if (size == sizeof(int32_t))
        return mt_sched_format("%" PRId32, (int32_t)value);
    return mt_sched_format("%" PRId64, (int64_t)value);
}

static const char *order_name(int64_t order)
{
    static const char *const names[] = {
        [__ATOMIC_RELAXED] = "relaxed", [__ATOMIC_CONSUME] = "consume",
        [__ATOMIC_ACQUIRE] = "acquire", [__ATOMIC_RELEASE] = "release",
        [__ATOMIC_ACQ_REL] = "acq_rel", [__ATOMIC_SEQ_CST] = "seq_cst",
    };

    return names[order];
}

const char *mt_sched_where(struct position at)
{
    const char *text = NULL;

    if (at.file)
        text = mt_sched_format("%s:%" PRIuPTR, at.file, at.line);
    else if (at.line && mt_sched_symbolizer.code)
        text = mt_sched_symbolizer.code(at.line);
    if (!text)
        return "an unknown line";

    const char *slash = strrchr(text, '/');
    return slash ? slash + 1 : text;
}

static const char *term_in_words(const struct term *term)
{
    switch (term->kind) {
    case TERM_TEXT:
        return term->text;
    case TERM_NUMBER:
        return mt_sched_format("%" PRId64, term->number);
    case TERM_PLACE:
        return mt_sched_where(term->place);
    case TERM_PHRASE:
        return term->phrase ? mt_sched_phrase_in_words(term->phrase) : "";
    case TERM_OBJECT:
        return mt_sched_name_of(term->address);
    case TERM_LOCATION:
        return (execution->adapter ? execution->adapter->location_name
                                   : mt_sched_name_of)(term->address);
    case TERM_VALUE:
        return value_name((uint64_t)term->number, term->size);
    default:
        return order_name(term->number);
    }
}

const char *mt_sched_phrase_in_words(const struct phrase *phrase)
{
    const char *words = "", *rest = phrase->terms[0].text, *gap;

    for (unsigned i = 1; i < phrase->count && (gap = strstr(rest, "{}")); i++, rest = gap + 2)
        words = mt_sched_format("%s%.*s%s", words, (int)(gap - rest), rest,
                                term_in_words(&phrase->terms[i]));
    return mt_sched_format("%s%s", words, rest);
}
