#include "sched/symbols/variables.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/symbols/locals.h"
#include "sched/symbols/paths.h"
#include "sched/symbols/types.h"

#if HAVE_LIBDW

enum {
    MAX_TARGETS = 1 << 14,
    MOST_POINTERS_READ = 200000,
    MOST_ELEMENTS_FOLLOWED = 256,
    SMALLEST_ADDRESS = 1 << 16
};

/* ---- What pointers lead to ---- */

static struct targets {
    struct extent (*block_around)(const void *address);
    int memory; /* through this, a wild pointer is an error and not a fault */
    unsigned count, pointers_read;
    struct target {
        struct extent whole;
        size_t count;
        Dwarf_Die type;
        unsigned rank; /* the higher, the more it is to be believed */
    } each[MAX_TARGETS];
    uint64_t seen[4 * MAX_TARGETS];
} *targets;

static bool is_new(uintptr_t address, Dwarf_Die type)
{
    uint64_t key = hash_mix(hash_mix(1, address), (uintptr_t)type.addr);
    uint64_t *seen = &targets->seen[key % (sizeof targets->seen / sizeof key)];
    bool was_seen = *seen == key;

    *seen = key;
    return !was_seen;
}

static void add_target(uintptr_t address, Dwarf_Die type)
{
    size_t size = address < SMALLEST_ADDRESS ? 0 : mt_sched_type_size(type);
    struct target target = {{address, size}, 1, type};

    /* A pointer to bytes says nothing of what they are. */
    if (size < 2 || targets->count == MAX_TARGETS || !is_new(address, type))
        return;
    if (targets->block_around) {
        struct extent block = targets->block_around((const void *)address);
        bool is_open_ended = mt_sched_is_open_ended(type);

        if (address + size > block.start + block.size)
            return;
        if (address == block.start && (is_open_ended || block.size % size == 0)) {
            target.whole = block;
            target.count = is_open_ended ? 1 : block.size / size;
            target.rank = 1;
        }
    }
    target.rank += 2 * mt_sched_is_users_structure(type);
    targets->each[targets->count++] = target;
}

static void follow(uintptr_t address, Dwarf_Die type, const void *context)
{
    const struct scene *scene = context;
    uintptr_t pointer = 0;

    if (scene) {
        size_t offset = address - scene->calls->sp;

        if (offset < scene->size && scene->size - offset >= sizeof pointer)
            memcpy(&pointer, scene->bytes + offset, sizeof pointer);
    } else if (targets->pointers_read++ < MOST_POINTERS_READ) {
        (void)!REAL(pread)(targets->memory, &pointer, sizeof pointer, (off_t)address);
    }
    add_target(pointer, type);
}

static void follow_register(uintptr_t offset, Dwarf_Die type, const void *value)
{
    if (!offset)
        add_target(*(const uintptr_t *)value, type);
}

/* The scheduler's own variables lead to thousands of records, and to none of the program's types.
 */
static bool is_programs(Dwarf_Die *variable)
{
    Dwarf_Die unit;

    return !mt_sched_is_scheduler_path(DW(diename)(DW(diecu)(variable, &unit, NULL, NULL)) ?: "");
}

static void follow_local(const struct local *local, void *scene)
{
    if (!is_programs(local->die))
        return;
    if (local->is_in_memory)
        mt_sched_visit_pointers(local->type, local->value, follow, scene);
    else
        mt_sched_visit_pointers(local->type, 0, follow_register, &local->value);
}

void mt_sched_follow_pointers(const struct scene *newest,
                              struct extent (*block_around)(const void *address))
{
    size_t count;
    Dwarf_Die type;

    targets = mt_sched_map(sizeof *targets);
    targets->block_around = block_around;
    targets->memory = REAL(open)("/proc/self/mem", O_RDONLY | O_CLOEXEC);
    for (const struct scene *scene = newest; scene; scene = scene->older)
        for (unsigned i = 0; i < scene->count; i++)
            mt_sched_visit_locals(&scene->calls[i], follow_local, (void *)scene, false);

    const struct entry *variables = mt_sched_static_variables((uintptr_t)&targets, &count);
    for (size_t i = 0; i < count; i++) {
        Dwarf_Die variable = variables[i].die;

        if (is_programs(&variable) && mt_sched_type_of(&variable, &type))
            mt_sched_visit_pointers(type, variables[i].start, follow, NULL);
    }

    for (const struct target *each = targets->each; each < targets->each + targets->count; each++)
        for (size_t i = 0; i < each->count && i < MOST_ELEMENTS_FOLLOWED &&
                           targets->pointers_read < MOST_POINTERS_READ;
             i++)
            mt_sched_visit_pointers(
                each->type, each->whole.start + i * (each->whole.size / each->count), follow, NULL);
    REAL(close)(targets->memory);
}

/* ---- Naming ---- */

struct query {
    uintptr_t address;
    struct naming *naming;
    Dwarf_Die type;
};

static void try_variable(const struct local *variable, void *context)
{
    struct query *query = context;
    struct extent whole = {variable->value, mt_sched_type_size(variable->type)};
    const char *name = DW(diename)(variable->die);

    /* The outermost is the one that has the memory: an inlined function's may be a view of it. */
    if (name && variable->is_in_memory && query->address - whole.start < whole.size &&
        !query->naming->variable) {
        *query->naming = (struct naming){.variable = name, .whole = whole, .count = 1};
        query->type = variable->type;
    }
}

static void try_static_variables(struct query *query)
{
    size_t count;
    const struct entry *variables = mt_sched_static_variables(query->address, &count);
    const struct entry *nearest = NULL;

    for (size_t i = 0; i < count; i++)
        if (variables[i].start <= query->address &&
            (!nearest || variables[i].start > nearest->start))
            nearest = &variables[i];
    if (!nearest)
        return;

    Dwarf_Die die = nearest->die;
    struct local variable = {.die = &die, .value = nearest->start, .is_in_memory = true};
    if (mt_sched_type_of(&die, &variable.type))
        try_variable(&variable, query);
}

/* A structure's first member has the same address, so the larger type is the better. */
static bool is_better(const struct target *a, const struct target *b)
{
    return a->rank != b->rank ? a->rank > b->rank
                              : a->whole.size / a->count > b->whole.size / b->count;
}

static void try_targets(struct query *query)
{
    const struct target *best = NULL;

    for (unsigned i = 0; targets && i < targets->count; i++) {
        const struct target *each = &targets->each[i];

        if (each->rank && query->address - each->whole.start < each->whole.size &&
            (!best || is_better(each, best)))
            best = each;
    }

    /* A pointer to a leading int or mutex does not make an array of a block. */
    if (best && (best->rank > 1 || best->count == 1)) {
        *query->naming = (struct naming){.whole = best->whole, .count = best->count};
        query->type = best->type;
    }
}

bool mt_sched_find_naming(uintptr_t address, const struct call *call, bool is_target,
                          struct naming *naming)
{
    struct query query = {address, naming};

    *naming = (struct naming){0};
    if (call)
        mt_sched_visit_locals(call, try_variable, &query, false);
    else
        try_static_variables(&query);
    if (!naming->count && call)
        mt_sched_visit_locals(call, try_variable, &query, true);
    if (!naming->count && !call)
        try_targets(&query);
    if (!naming->count)
        return false;

    size_t offset = address - naming->whole.start, stride = naming->whole.size / naming->count;
    if (naming->count > 1 && (offset || !is_target))
        snprintf(naming->path, sizeof naming->path, "[%zu]", offset / stride);
    mt_sched_append_path(naming->path, sizeof naming->path, query.type, offset % stride, is_target);
    naming->type = mt_sched_type_name(query.type);
    return true;
}

#else

void mt_sched_follow_pointers(const struct scene *newest,
                              struct extent (*block_around)(const void *address))
{
}

bool mt_sched_find_naming(uintptr_t address, const struct call *call, bool is_target,
                          struct naming *naming)
{
    return false;
}

#endif
