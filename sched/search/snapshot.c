/* The kernel already knows which pages have changed. After a fork they are all shared with the
 * parent, and the first write to one is a page fault that makes it exclusive. So the exclusive
 * pages are the ones to put back, and that set can have grown only if the count of faults has. A
 * warm execution costs one look at the count, and a copy of the few pages that it uses. */
#include "sched/search/snapshot.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sched/base/arena.h"
#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/base/space.h"
#include "sched/search/descriptors.h"
#include "sched/search/maps.h"

/* The bits of an entry in /proc/self/pagemap. */
#define PAGE_PRESENT (UINT64_C(1) << 63)
#define PAGE_SWAPPED (UINT64_C(1) << 62)
#define PAGE_OF_A_FILE (UINT64_C(1) << 61)
#define PAGE_EXCLUSIVE (UINT64_C(1) << 56)

enum {
    MAX_REGIONS = 1 << 20,
    ENTRIES_A_READ = 4096
};

struct region {
    char *start, *end;
    char *copy; /* of its contents, or NULL for zeros */
    bool of_a_file;
};

struct regions {
    size_t count;
    struct region each[MAX_REGIONS];
};

struct snapshot {
    size_t page_size;
    struct maps maps;
    int pagemap; /* without it, every page counts as changed */
    long faults;
    struct region arena;
    struct regions original, mapped, changed;
    uint64_t entries[ENTRIES_A_READ];
};

static void add(struct regions *regions, struct region region)
{
    if (regions->count == MAX_REGIONS)
        mt_sched_give_up("the program's memory is in more than %d pieces", MAX_REGIONS);
    regions->each[regions->count++] = region;
}

/* ---- Asking the kernel ---- */

static long count_faults(void)
{
    struct rusage usage;

    REAL(getrusage)(RUSAGE_THREAD, &usage);
    return usage.ru_minflt + usage.ru_majflt;
}

/* The private, writable mappings. */
static void list_mappings(struct snapshot *self, struct regions *regions)
{
    const char *own_stack = __builtin_frame_address(0);

    regions->count = 0;
    mt_sched_maps_rewind(&self->maps);
    for (struct mapping each; mt_sched_maps_next(&self->maps, &each);)
        if (each.is_writable && !each.is_shared && !is_in_zone(each.start, ZONE_SCHEDULER) &&
            (own_stack < each.start || own_stack >= each.end))
            add(regions, (struct region){each.start, each.end, .of_a_file = each.is_of_a_file});
    add(regions, self->arena);
}

typedef void page_visitor(struct snapshot *self, const struct region *region, char *page,
                          uint64_t entry);

/* Visits the pages that are in memory or in swap. */
static void visit_pages(struct snapshot *self, const struct region *region, page_visitor *visit)
{
    for (char *page = region->start; page < region->end;) {
        size_t count = (size_t)(region->end - page) / self->page_size;
        off_t offset = (off_t)((uintptr_t)page / self->page_size * sizeof *self->entries);

        count = count < ENTRIES_A_READ ? count : ENTRIES_A_READ;

        size_t size = count * sizeof *self->entries;
        bool known = REAL(pread)(self->pagemap, self->entries, size, offset) == (ssize_t)size;
        for (size_t i = 0; i < count; i++, page += self->page_size) {
            uint64_t entry = known ? self->entries[i] : PAGE_PRESENT | PAGE_EXCLUSIVE;

            if (entry & (PAGE_PRESENT | PAGE_SWAPPED))
                visit(self, region, page, entry);
        }
    }
}

/* ---- Finding what has changed ---- */

/* Mappings merge and grow, so the page's own is no guide to which one it was in. */
static char *copy_of(const struct snapshot *self, const char *page)
{
    for (size_t i = 0; i < self->original.count; i++) {
        const struct region *region = &self->original.each[i];

        if (page >= region->start && page < region->end)
            return region->copy + (page - region->start);
    }
    return NULL;
}

static void note_if_changed(struct snapshot *self, const struct region *region, char *page,
                            uint64_t entry)
{
    if (!(entry & PAGE_SWAPPED) && (entry & PAGE_OF_A_FILE || !(entry & PAGE_EXCLUSIVE)))
        return;

    struct region *last = &self->changed.each[self->changed.count ? self->changed.count - 1 : 0];
    char *copy = copy_of(self, page);
    if (self->changed.count && last->end == page &&
        copy == (last->copy ? last->copy + (page - last->start) : NULL))
        last->end += self->page_size;
    else
        add(&self->changed, (struct region){page, page + self->page_size, copy});
}

static void find_changes(struct snapshot *self)
{
    list_mappings(self, &self->mapped);
    self->changed.count = 0;
    for (size_t i = 0; i < self->mapped.count; i++)
        visit_pages(self, &self->mapped.each[i], note_if_changed);
}

/* Some sandboxes have the file and the count, but do not keep them up. */
static bool kernel_tells_changes(struct snapshot *self)
{
    char *page = mt_sched_map(self->page_size);
    long faults = count_faults();

    *(volatile char *)page = 1;

    bool counted = count_faults() != faults;
    visit_pages(self, &(struct region){page, page + self->page_size}, note_if_changed);
    return counted && self->changed.count;
}

/* ---- Taking and restoring ---- */

static void copy_page(struct snapshot *self, const struct region *region, char *page,
                      uint64_t entry)
{
    memcpy(region->copy + (page - region->start), page, self->page_size);
}

struct snapshot *mt_sched_snapshot_take(void)
{
    struct snapshot *self = mt_sched_map(sizeof *self);
    size_t page_size = (size_t)REAL(getpagesize)();
    size_t arena_size =
        ((size_t)(mt_sched_arena.next - mt_sched_arena.base) + page_size - 1) & -page_size;

    self->page_size = page_size;
    self->arena = (struct region){mt_sched_arena.base, mt_sched_arena.base + arena_size};
    self->pagemap = mt_sched_move_aside(REAL(open)("/proc/self/pagemap", O_RDONLY));
    self->faults = -1;
    if (!mt_sched_maps_open(&self->maps))
        return NULL;
    if (!kernel_tells_changes(self))
        self->pagemap = -1;

    /* Or the kernel could gather pages into a huge one, and so make them ours with no fault. */
    REAL(prctl)(PR_SET_THP_DISABLE, 1, 0, 0, 0);

    list_mappings(self, &self->original);

    struct region *end = self->original.each + self->original.count;
    for (struct region *region = self->original.each; region < end; region++)
        region->copy = mt_sched_map((size_t)(region->end - region->start));
    for (const struct region *region = self->original.each; region < end; region++) {
        if (region->of_a_file)
            mt_sched_maps_copy(&self->maps, region->copy, region->start, region->end);
        else
            visit_pages(self, region, copy_page);
    }
    return self;
}

void mt_sched_snapshot_restore(struct snapshot *self)
{
    bool has_grown = self->pagemap < 0 || count_faults() != self->faults;

    if (has_grown) {
        /* Looking may itself fault. That only makes for one more look, next time. */
        self->faults = count_faults();
        find_changes(self);
    }
    for (size_t i = 0; i < self->changed.count; i++) {
        const struct region *region = &self->changed.each[i];

        if (region->copy)
            memcpy(region->start, region->copy, (size_t)(region->end - region->start));
        else
            memset(region->start, 0, (size_t)(region->end - region->start));
    }
}
