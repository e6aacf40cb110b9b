#include "sched/base/space.h"

#include <sys/mman.h>

#include "sched/base/libc.h"

size_t mt_sched_zone_size;
char *mt_sched_next_mapping;

void mt_sched_lay_out_space(void)
{
    uintptr_t near_the_top = (uintptr_t)__builtin_frame_address(0);

    mt_sched_zone_size = (size_t)1 << (64 - __builtin_clzl(near_the_top) - 6);
    mt_sched_next_mapping = zone_start(ZONE_MAPPINGS);
}

bool mt_sched_map_at(char *start, size_t size)
{
    void *pages = REAL(mmap)(start, size, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);

    if (pages != start && pages != MAP_FAILED) /* an old kernel takes the address for a hint */
        REAL(munmap)(pages, size);
    return pages == start;
}
