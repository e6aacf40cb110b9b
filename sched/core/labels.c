#include "sched/core/labels.h"

#include <stdint.h>

#include "sched/base/arena.h"

struct label {
    struct label *older;
    uintptr_t address;
    size_t size;
    const char *text;
};

struct label *mt_sched_given_labels;

void mt_sched_label(struct label **labels, const volatile void *address, size_t size,
                    const char *text)
{
    struct label *label = arena_allocate(sizeof *label);

    *label = (struct label){*labels, (uintptr_t)address, size, text};
    *labels = label;
}

const char *mt_sched_label_at(const struct label *labels, const volatile void *address,
                              size_t *offset)
{
    for (; labels; labels = labels->older) {
        if ((uintptr_t)address - labels->address < labels->size) {
            *offset = (uintptr_t)address - labels->address;
            return labels->text;
        }
    }
    return NULL;
}
