#include "sched/program/precompiled/libraries.h"

#include <errno.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/program/precompiled/detours.h"
#include "sched/program/precompiled/hook.h"
#include "sched/program/support/modules.h"

#define GIBIBYTE ((uintptr_t)1 << 30)

enum {
    PAGE = 4096
};

/* What is known of each byte of code. */
enum {
    BEGINS = 1,     /* an instruction */
    IS_ENTERED = 2, /* other than from the instruction before it */
    IS_WANTED = 4,  /* an instruction that synchronises, and has no detour yet */
    IS_SPARE = 8    /* padding that is never run */
};

struct library {
    const struct dl_phdr_info *module;
    const uint8_t *start, *end; /* of its code */
    uint8_t *marks;
    size_t wanted_count;
};

static bool is_code(const struct library *library, const uint8_t *address)
{
    return address >= library->start && address < library->end;
}

static uint8_t *mark_of(const struct library *library, const uint8_t *code)
{
    static uint8_t elsewhere;

    elsewhere = 0;
    return is_code(library, code) ? library->marks + (code - library->start) : &elsewhere;
}

/* ---- Reading the code ---- */

/* How many bytes of the library's can be read there. */
static size_t room_at(const struct library *library, const uint8_t *data)
{
    const struct dl_phdr_info *module = library->module;

    for (const ElfW(Phdr) *each = module->dlpi_phdr; each < module->dlpi_phdr + module->dlpi_phnum;
         each++) {
        size_t offset = (uintptr_t)data - module->dlpi_addr - each->p_vaddr;

        if (each->p_type == PT_LOAD && each->p_flags & PF_R && offset < each->p_memsz)
            return each->p_memsz - offset;
    }
    return 0;
}

/* Any data that code names may be a table of places: of a switch, or of a computed goto. */
static void mark_table(const struct library *library, const uint8_t *table)
{
    size_t room = (uintptr_t)table % sizeof(int32_t) ? 0 : room_at(library, table);
    const int32_t *distances = (const void *)table;
    const uint8_t *const *places = (const void *)table;

    for (size_t i = 0; i < room / sizeof *distances && is_code(library, table + distances[i]); i++)
        *mark_of(library, table + distances[i]) |= IS_ENTERED;
    room = (uintptr_t)table % sizeof *places ? 0 : room;
    for (size_t i = 0; i < room / sizeof *places && is_code(library, places[i]); i++)
        *mark_of(library, places[i]) |= IS_ENTERED;
}

/* Returns whether the function synchronises, and is understood well enough to be changed. One that
 * takes the address of its own label may reach any other by adding to that. */
static bool mark_targets(const struct library *library, const uint8_t *start, const uint8_t *end)
{
    bool is_wanted = false, is_clear = true;

    *mark_of(library, start) |= IS_ENTERED;
    for (struct instruction each = {.end = start}; each.end < end;) {
        each = mt_sched_decode(each.end, end);
        if (each.kind == INVALID)
            return false;
        is_wanted |= synchronises(&each);
        is_clear &= !each.is_relative || each.target <= start || each.target >= end;
        *mark_of(library, each.target) |= IS_ENTERED;
        if (each.is_relative)
            mark_table(library, each.target);
    }
    return is_wanted && is_clear;
}

/* No instruction says where an exception leads, but it follows a jump, a return or a call. */
static void mark_instructions(struct library *library, const uint8_t *start, const uint8_t *end)
{
    bool is_reached = true, may_be_landed_on = false;

    for (struct instruction each = {.end = start};;) {
        each = mt_sched_decode(each.end, library->end);
        if (each.start >= end && (each.kind != PADDING || is_reached))
            return;

        uint8_t *mark = mark_of(library, each.start);
        *mark |= BEGINS | (synchronises(&each) ? IS_WANTED : 0);
        library->wanted_count += synchronises(&each);
        if (each.kind == PADDING && !is_reached) {
            for (const uint8_t *byte = each.start; byte < each.end; byte++)
                *mark_of(library, byte) |= IS_SPARE;
            continue;
        }
        *mark |= may_be_landed_on ? IS_ENTERED : 0;
        is_reached = falls_through(&each);
        if (each.kind != PADDING)
            may_be_landed_on = !is_reached || each.kind == CALL;
    }
}

/* The unwinder's index tells code from data. Every linker writes it in this one encoding. */
static void read_functions(struct library *library, const uint8_t *index)
{
    static const uint8_t usual_header[] = {1, 0x1b, 0x03, 0x3b};
    const int32_t *words = (const void *)index, *entry = words + 3;

    if (memcmp(index, usual_header, sizeof usual_header) != 0)
        return;
    for (int32_t count = words[2]; count > 0; count--, entry += 2) {
        const int32_t *extent = (const int32_t *)(const void *)(index + entry[1]) + 2;
        const uint8_t *start = index + entry[0], *end = start + extent[1];

        if ((const uint8_t *)extent + extent[0] == start && is_code(library, start) &&
            end <= library->end && mark_targets(library, start, end))
            mark_instructions(library, start, end);
    }
}

/* ---- Changing it ---- */

/* Where a detour from here would end, if it can take in the instruction that is wanted; or NULL. */
static const uint8_t *end_of_detour(const struct library *library, const uint8_t *start,
                                    const uint8_t *wanted)
{
    const uint8_t *end = start;

    while (end <= wanted || end - start < JUMP_LENGTH) {
        struct instruction next = mt_sched_decode(end, library->end);
        uint8_t mark = *mark_of(library, end);

        if (!(mark & BEGINS) || (end > start && mark & IS_ENTERED) || next.kind == CALL ||
            next.kind == IMMOVABLE)
            return NULL;
        end = next.end;
    }
    return end;
}

static bool has_room_for_a_jump(const struct library *library, const uint8_t *padding)
{
    for (unsigned i = 0; i < JUMP_LENGTH; i++)
        if ((*mark_of(library, padding + i) & (IS_SPARE | IS_ENTERED)) != IS_SPARE)
            return false;
    return *mark_of(library, padding) & BEGINS;
}

static void add_detour(const struct library *library, uint8_t **room, const uint8_t *start,
                       const uint8_t *end, const uint8_t *jump)
{
    mt_sched_add_detour(room, start, end, jump);
    memset(mark_of(library, start), 0, (size_t)(end - start));
    memset(mark_of(library, jump), 0, JUMP_LENGTH);
}

/* An instruction that is shorter than a jump needs its neighbours' bytes, or padding to hop to. One
 * that can have neither stays unseen. */
static void divert(const struct library *library, const uint8_t *wanted, uint8_t **room)
{
    const uint8_t *hop_end = wanted + HOP_LENGTH;

    for (const uint8_t *start = wanted; wanted - start < LONGEST_INSTRUCTION; start--) {
        const uint8_t *end = end_of_detour(library, start, wanted);

        if (end)
            return add_detour(library, room, start, end, start);
    }
    for (const uint8_t *padding = hop_end + INT8_MIN; padding <= hop_end + INT8_MAX; padding++)
        if (has_room_for_a_jump(library, padding))
            return add_detour(library, room, wanted, mt_sched_decode(wanted, library->end).end,
                              padding);
}

static void protect(const struct library *library, const uint8_t *start, const uint8_t *end,
                    int protection)
{
    start -= (uintptr_t)start % PAGE;
    if (REAL(mprotect)((void *)start, (size_t)(end - start), protection) != 0)
        mt_sched_give_up("cannot watch the atomics in %s: %s. Set precompiled=unseen to do without",
                         library->module->dlpi_name, strerror(errno));
}

/* Each hint is lower than the last, until the system takes one or offers a place that will do. */
static uint8_t *map_near(const struct library *library, size_t size)
{
    for (uintptr_t distance = size; distance < GIBIBYTE; distance *= 2) {
        uint8_t *room = REAL(mmap)((void *)((uintptr_t)(library->start - distance) & -PAGE), size,
                                   PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

        if (room == MAP_FAILED)
            break;
        if ((uintptr_t)room - (uintptr_t)library->start + GIBIBYTE < 2 * GIBIBYTE)
            return room;
        REAL(munmap)(room, size);
    }
    mt_sched_give_up("there is no room near %s to watch its atomics. Set precompiled=unseen to do "
                     "without",
                     library->module->dlpi_name);
}

static void divert_all(const struct library *library)
{
    size_t size = library->wanted_count * LONGEST_DETOUR;
    uint8_t *detours = map_near(library, size), *room = detours;

    protect(library, library->start, library->end, PROT_READ | PROT_WRITE | PROT_EXEC);
    for (const uint8_t *code = library->start; code < library->end; code++)
        if (*mark_of(library, code) & IS_WANTED)
            divert(library, code, &room);
    protect(library, library->start, library->end, PROT_READ | PROT_EXEC);
    protect(library, detours, detours + size, PROT_READ | PROT_EXEC);
}

static void watch(const struct dl_phdr_info *module, const uint8_t *start, size_t size,
                  const uint8_t *index)
{
    struct library library = {module, start, start + size, mt_sched_map(size)};

    read_functions(&library, index);
    if (library.wanted_count)
        divert_all(&library);
    mt_sched_unmap(library.marks, size);
}

static int watch_module(struct dl_phdr_info *module, size_t size, void *unused)
{
    const ElfW(Phdr) *code = NULL, *index = NULL;

    for (const ElfW(Phdr) *each = module->dlpi_phdr; each < module->dlpi_phdr + module->dlpi_phnum;
         each++) {
        code = each->p_type == PT_LOAD && each->p_flags == (PF_R | PF_X) ? each : code;
        index = each->p_type == PT_GNU_EH_FRAME ? each : index;
    }
    if (code && index && !mt_sched_is_part_of_the_system(module->dlpi_name) &&
        !mt_sched_is_programs_code(module->dlpi_addr + code->p_vaddr))
        watch(module, (const uint8_t *)(module->dlpi_addr + code->p_vaddr), code->p_memsz,
              (const uint8_t *)(module->dlpi_addr + index->p_vaddr));
    return 0;
}

void mt_sched_watch_precompiled_libraries(void)
{
    if (mt_sched_hook_can_run())
        REAL(dl_iterate_phdr)(watch_module, NULL);
}
