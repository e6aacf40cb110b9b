#include "sched/search/shared_memory.h"

#include "sched/base/arena.h"
#include "sched/base/pages.h"
#include "sched/base/space.h"
#include "sched/search/maps.h"

static const char *first_of_main;

static struct copy {
    struct copy *next;
    char *start, *contents;
    size_t size;
} *copies;

void mt_sched_shared_memory_start(void)
{
    first_of_main = mt_sched_next_mapping;
}

void mt_sched_shared_memory_pause(void)
{
    struct maps maps;

    if (mt_sched_next_mapping == first_of_main || !mt_sched_maps_open(&maps))
        return;
    mt_sched_maps_rewind(&maps);
    for (struct mapping each; mt_sched_maps_next(&maps, &each);) {
        if (each.is_shared && each.is_writable && each.start >= first_of_main &&
            each.start < mt_sched_next_mapping) {
            struct copy *copy = arena_allocate(sizeof *copy);
            char *contents = mt_sched_map((size_t)(each.end - each.start));

            *copy = (struct copy){copies, each.start, contents,
                                  mt_sched_maps_copy(&maps, contents, each.start, each.end)};
            copies = copy;
        }
    }
    mt_sched_maps_close(&maps);
}

bool mt_sched_has_shared_memory(void)
{
    return copies;
}

void mt_sched_shared_memory_restore(void)
{
    for (const struct copy *copy = copies; copy; copy = copy->next)
        if (memcmp(copy->start, copy->contents, copy->size) !=
            0) /* a file's date should not move */
            memcpy(copy->start, copy->contents, copy->size);
}
