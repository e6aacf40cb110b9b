#include "sched/report/names.h"

#include <inttypes.h>
#include <stdio.h>

#include "sched/base/fiber.h"
#include "sched/core/labels.h"
#include "sched/core/trace.h"
#include "sched/symbols/table.h"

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
    size_t offset;

    if (at.file) {
        const char *slash = strrchr(at.file, '/');

        return mt_sched_format("%s:%" PRIuPTR, slash ? slash + 1 : at.file, at.line);
    }

    const char *function = mt_sched_symbol_name((const void *)at.line, true, &offset);
    return function ? mt_sched_format("%s+%zu", function, offset) : "an unknown line";
}

/* ---- Drafts ---- */

struct writer {
    char *words;
    size_t used, room;
    const struct mention **link;
};

static void put_bytes(struct writer *writer, const char *text, size_t size)
{
    size = size < writer->room - 1 - writer->used ? size : writer->room - 1 - writer->used;
    memcpy(writer->words + writer->used, text, size);
    writer->used += size;
    writer->words[writer->used] = '\0';
}

static void put(struct writer *writer, const char *text)
{
    put_bytes(writer, text, strlen(text));
}

static void put_mention(struct writer *writer, const char *text, struct mention mention)
{
    struct mention *kept = arena_allocate(sizeof *kept);

    *kept = mention;
    kept->start = (unsigned)writer->used;
    put(writer, text);
    kept->size = (unsigned)writer->used - kept->start;
    *writer->link = kept;
    writer->link = &kept->next;
}

/* Frames come and go, so which one has the address must be found now. */
static void find_call(struct mention *mention)
{
    const struct trace *trace = execution->plan.trace;

    for (unsigned id = 0; trace && trace->is_for_a_report && id < execution->view.thread_count;
         id++) {
        const struct thread *owner = execution->view.threads[id];

        if (mention->address - (uintptr_t)owner->fiber->stack >= owner->fiber->stack_size)
            continue;

        const struct stack *stack = mt_sched_stack_of(owner, mention->address);
        for (unsigned i = 0; stack && i < stack->depth; i++)
            if (mention->address >= stack->calls[i].sp && mention->address < stack->calls[i].top)
                mention->call = &stack->calls[i];
        mention->owner = id;
    }
}

static void put_object(struct writer *writer, enum mention_kind kind, const volatile void *address,
                       const char *name)
{
    struct mention mention = {.kind = kind, .address = (uintptr_t)address};
    const char *plain = mt_sched_name_of(address);
    size_t offset;

    if (mt_sched_label_at(mt_sched_given_labels, address, &offset) ||
        (name && strcmp(name, plain) != 0))
        mention.kind = MENTION_NAMED;
    find_call(&mention);
    put_mention(writer, name ?: plain, mention);
}

/* A number, or "&name" for what looks like a pointer. */
static void put_value(struct writer *writer, uint64_t value, size_t size)
{
    bool in_user_space = value >> 44 && !(value >> 48);
    size_t offset;

    if (size == sizeof(void *) && (in_user_space || known_name((const void *)value, &offset))) {
        put(writer, "&");
        put_object(writer, MENTION_TARGET, (const void *)value, NULL);
    } else {
        put(writer,
            mt_sched_format("%" PRId64, size == sizeof(int32_t) ? (int32_t)value : (int64_t)value));
    }
}

static void put_phrase(struct writer *writer, const struct phrase *phrase);

static void put_term(struct writer *writer, const struct term *term)
{
    const struct adapter *adapter = execution->adapter;

    switch (term->kind) {
    case TERM_TEXT:
        put(writer, term->text);
        break;
    case TERM_NUMBER:
        put(writer, mt_sched_format("%" PRId64, term->number));
        break;
    case TERM_PLACE:
        put_mention(writer, mt_sched_where(term->place),
                    (struct mention){.kind = MENTION_PLACE, .at = term->place});
        break;
    case TERM_MOMENT:
        put_mention(writer, mt_sched_where(term->moment->at),
                    (struct mention){.kind = MENTION_MOMENT, .moment = term->moment});
        break;
    case TERM_PHRASE:
        put_phrase(writer, term->phrase);
        break;
    case TERM_BLOCK:
        put_object(writer, MENTION_TARGET, term->address, NULL);
        break;
    case TERM_OBJECT:
    case TERM_LOCATION:
        put_object(writer, MENTION_FIELD, term->address,
                   adapter && term->kind == TERM_LOCATION ? adapter->location_name(term->address)
                                                          : NULL);
        break;
    case TERM_VALUE:
        put_value(writer, (uint64_t)term->number, term->size);
        break;
    case TERM_ORDER:
        put(writer, order_name(term->number));
    }
}

static void put_phrase(struct writer *writer, const struct phrase *phrase)
{
    if (!phrase)
        return;

    const char *rest = phrase->terms[0].text, *gap;
    for (unsigned i = 1; (gap = strstr(rest, "{}")) && i < phrase->count; i++, rest = gap + 2) {
        put_bytes(writer, rest, (size_t)(gap - rest));
        put_term(writer, &phrase->terms[i]);
    }
    put(writer, rest);
}

const struct mention *mt_sched_draft(const struct phrase *phrase, char *words, size_t room)
{
    const struct mention *first = NULL;
    struct writer writer = {.room = room, .link = &first};

    writer.words = words;
    put_phrase(&writer, phrase);
    return first;
}

const char *mt_sched_redraft(const struct mention *draft, const char *plain,
                             const char *(*better)(const struct mention *))
{
    char words[512];
    struct writer writer = {words, 0, sizeof words};
    size_t done = 0;

    for (const struct mention *each = draft; each; each = each->next) {
        const char *replacement = each->kind == MENTION_NAMED ? NULL : better(each);

        if (replacement) {
            put_bytes(&writer, plain + done, each->start - done);
            put(&writer, replacement);
            done = each->start + each->size;
        }
    }
    put(&writer, plain + done);
    return mt_sched_format("%s", words);
}
