#include "sched/base/pages.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/space.h"

static void *map(size_t size, int sharing)
{
    static size_t used; /* of our zone */
    char *place = mt_sched_zone_size ? zone_start(ZONE_SCHEDULER) + used : NULL;
    void *pages = REAL(mmap)(place, size, PROT_READ | PROT_WRITE,
                             sharing | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    if (pages == MAP_FAILED)
        mt_sched_give_up("cannot reserve %zu bytes: %s", size, strerror(errno));
    used += (size + LARGEST_PAGE - 1) & -LARGEST_PAGE;
    return pages;
}

void *mt_sched_map(size_t size)
{
    return map(size, MAP_PRIVATE);
}

void *mt_sched_map_shared(size_t size)
{
    return map(size, MAP_SHARED);
}

void mt_sched_unmap(void *pages, size_t size)
{
    REAL(munmap)(pages, size);
}

struct span mt_sched_map_file(const char *path)
{
    struct stat file;
    void *bytes = MAP_FAILED;

    if (REAL(stat)(path, &file) != 0 || !S_ISREG(file.st_mode))
        return (struct span){0};

    int descriptor = REAL(open)(path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        bytes = REAL(mmap)(NULL, (size_t)file.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        REAL(close)(descriptor);
    }
    return bytes == MAP_FAILED ? (struct span){0} : (struct span){bytes, (size_t)file.st_size};
}
