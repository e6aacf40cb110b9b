#include "sched/search/maps.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/search/descriptors.h"

enum {
    TEXT_SIZE = 16 << 20
};

bool mt_sched_maps_open(struct maps *maps)
{
    *maps = (struct maps){mt_sched_move_aside(REAL(open)("/proc/self/maps", O_RDONLY)),
                          mt_sched_move_aside(REAL(open)("/proc/self/mem", O_RDONLY)),
                          mt_sched_map(TEXT_SIZE)};
    return maps->list >= 0;
}

void mt_sched_maps_close(struct maps *maps)
{
    REAL(close)(maps->list);
    REAL(close)(maps->memory);
    mt_sched_unmap(maps->text, TEXT_SIZE);
}

static size_t read_from(int descriptor, char *to, size_t room, uintptr_t offset)
{
    size_t size = 0;

    for (ssize_t got; size < room && (got = REAL(pread)(descriptor, to + size, room - size,
                                                        (off_t)(offset + size))) > 0;)
        size += (size_t)got;
    return size;
}

void mt_sched_maps_rewind(struct maps *maps)
{
    maps->text[read_from(maps->list, maps->text, TEXT_SIZE - 1, 0)] = '\0';
    maps->next = maps->text;
}

/* A line is "start-end perms offset device inode path". */
bool mt_sched_maps_next(struct maps *maps, struct mapping *mapping)
{
    char *field = maps->next, *end = strchr(field, '\n');

    if (!end)
        return false;
    mapping->start = (char *)strtoul(field, &field, 16);
    mapping->end = (char *)strtoul(field + 1, &field, 16);
    mapping->is_writable = field[2] == 'w';
    mapping->is_shared = field[4] == 's';
    mapping->is_of_a_file = memchr(field, '/', (size_t)(end - field));
    maps->next = end + 1;
    return true;
}

size_t mt_sched_maps_copy(const struct maps *maps, char *to, const char *start, const char *end)
{
    size_t size = (size_t)(end - start);

    if (maps->memory >= 0)
        return read_from(maps->memory, to, size, (uintptr_t)start);
    memcpy(to, start, size);
    return size;
}
