/* Words for addresses, values and positions. Reports never show an address, so that they are the
 * same in every process. The strings last for the execution. */
#ifndef SCHED_REPORT_NAMES_H
#define SCHED_REPORT_NAMES_H

#include "sched/core/stacks.h"
#include "sched/symbols/variables.h"

/* Set by a front end that knows the program's memory. */
extern struct symbolizer {
    const char *(*variable)(const struct execution *execution, const void *address, size_t *offset);
    struct extent (*block_around)(const void *address);
} mt_sched_symbolizer;

/* From here on, addresses are those of this execution. */
void mt_sched_names_reset(const struct execution *named);

/* A stretch of plain words that debug information may improve on. */
struct mention {
    const struct mention *next;
    enum mention_kind {
        MENTION_PLACE,
        MENTION_MOMENT,
        MENTION_FIELD,  /* whatever is innermost at the address */
        MENTION_TARGET, /* whatever is outermost among what begins there */
        MENTION_NAMED   /* the program or an adapter has its own name for it */
    } kind;
    unsigned start, size; /* in the plain words */
    unsigned owner;       /* of the stack that the address is in, if there is a call */
    uintptr_t address;    /* or 0 */
    union {
        const struct call *call; /* whose frame the address is in, or NULL */
        const struct occasion *moment;
        struct position at;
    };
};

/* One of a failure's statements, in plain words. */
struct sentence {
    struct sentence *next;
    const struct mention *draft;
    char plain[512];
};

#define FOR_EACH_MENTION(each, sentence) \
    for (const struct mention *(each) = (sentence)->draft; each; (each) = (each)->next)

/* Writes the phrase in plain words, with no system call. The draft is its list of mentions. */
const struct mention *mt_sched_draft(const struct phrase *phrase, char *words, size_t room);

/* The plain words, with each mention replaced unless better gives NULL. */
const char *mt_sched_redraft(const struct mention *draft, const char *plain,
                             const char *(*better)(const struct mention *));

/* The label of the object around the address, or its symbol, or else a name made up on the spot. */
const char *mt_sched_object_name(const volatile void *address, size_t *offset);

/* The object's name, with any offset. */
const char *mt_sched_name_of(const volatile void *address);

/* As file:line without the folder, or for a code address as function+offset. */
const char *mt_sched_where(struct position at);

#endif
