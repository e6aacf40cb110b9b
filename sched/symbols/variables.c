#include "sched/symbols/variables.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/symbols/paths.h"
#include "sched/symbols/types.h"

#if HAVE_LIBDW

enum {
    MAX_TARGETS = 1 << 14,
    MOST_POINTERS_READ = 200000,
    MOST_ELEMENTS_FOLLOWED = 256,
    SMALLEST_ADDRESS = 1 << 16
};

/* ---- Where a local variable is ---- */

struct local {
    Dwarf_Die *die;
    Dwarf_Die type;
    uintptr_t value;
    bool is_in_memory; /* value is then its address */
};

struct activation {
    const struct call *call;
    Dwarf_Addr pc;  /* without the bias */
    uintptr_t base; /* of its frame, as the debug information reckons; or 0 */
    void (*visit)(const struct local *local, void *context);
    void *context;
    bool wants_homes; /* where variables ever are in the frame, and not where they are now */
};

static bool read_register(const struct call *call, int number, uintptr_t *value)
{
    static const int numbers[] = KEPT_REGISTERS;

    *value = call->sp;
    for (unsigned i = 0; i < KEPT_REGISTER_COUNT; i++) {
        if (numbers[i] == number) {
            *value = call->registers[i];
            return true;
        }
    }
    return number == STACK_POINTER;
}

/* Knows the forms that compilers use for a variable that is in one piece. */
static bool evaluate(const struct activation *activation, const Dwarf_Op *first, size_t count,
                     struct local *local)
{
    if (!count || count > 2 || (count == 2 && first[1].atom != DW_OP_stack_value))
        return false;

    local->is_in_memory = count == 1;
    if (first->atom >= DW_OP_reg0 && first->atom <= DW_OP_reg31) {
        local->is_in_memory = false;
        return read_register(activation->call, first->atom - DW_OP_reg0, &local->value);
    }
    if (first->atom == DW_OP_call_frame_cfa)
        local->value = activation->call->top;
    else if (first->atom == DW_OP_fbreg && activation->base)
        local->value = activation->base;
    else if (first->atom < DW_OP_breg0 || first->atom > DW_OP_breg31 ||
             !read_register(activation->call, first->atom - DW_OP_breg0, &local->value))
        return false;
    local->value += first->number;
    return true;
}

static bool locate(const struct activation *activation, Dwarf_Die *die, unsigned attribute,
                   struct local *local)
{
    Dwarf_Attribute location;
    Dwarf_Op *first;
    size_t count;

    return DW(getlocation_addr)(DW(attr)(die, attribute, &location), activation->pc, &first, &count,
                                1) == 1 &&
           evaluate(activation, first, count, local);
}

/* An optimiser may describe a variable by its value for a while, though it keeps its place. */
static bool locate_in_frame(const struct activation *activation, Dwarf_Die *die,
                            struct local *local)
{
    Dwarf_Attribute attribute, *location = DW(attr)(die, DW_AT_location, &attribute);
    Dwarf_Addr base, start, end;
    Dwarf_Op *first;
    size_t count;

    for (ptrdiff_t at = 0;
         (at = DW(getlocations)(location, at, &base, &start, &end, &first, &count)) > 0;) {
        bool is_in_pieces = count > 1 && first[1].atom == DW_OP_piece;

        if (evaluate(activation, first, is_in_pieces ? 1 : count, local) && local->is_in_memory &&
            (first->atom == DW_OP_fbreg || first->atom == DW_OP_breg0 + STACK_POINTER ||
             first->atom == DW_OP_breg0 + FRAME_POINTER))
            return true;
    }
    return false;
}

static void visit_scope(const struct activation *activation, Dwarf_Die *scope)
{
    FOR_EACH_CHILD (child, scope) {
        int tag = DW(tag)(child);
        struct local local = {.die = child};

        if (tag != DW_TAG_variable && tag != DW_TAG_formal_parameter) {
            if (DW(haspc)(child, activation->pc) == 1)
                visit_scope(activation, child);
        } else if (mt_sched_type_of(child, &local.type) &&
                   (activation->wants_homes ? locate_in_frame(activation, child, &local)
                                            : locate(activation, child, DW_AT_location, &local))) {
            activation->visit(&local, activation->context);
        }
    }
}

static void visit_locals(const struct call *call, void (*visit)(const struct local *, void *),
                         void *context, bool wants_homes)
{
    const struct entry *function = mt_sched_function_at(call->pc);
    struct local base;

    if (!function)
        return;

    struct activation activation = {call,       call->pc - function->bias, 0, visit, context,
                                    wants_homes};
    Dwarf_Die die = function->die;
    if (locate(&activation, &die, DW_AT_frame_base, &base))
        activation.base = base.value;
    visit_scope(&activation, &die);
}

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
            visit_locals(&scene->calls[i], follow_local, (void *)scene, false);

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
        visit_locals(call, try_variable, &query, false);
    else
        try_static_variables(&query);
    if (!naming->count && call)
        visit_locals(call, try_variable, &query, true);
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
