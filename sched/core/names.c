#include "sched/core/names.h"

#include <inttypes.h>

#include "sched/core/execution.h"

struct name {
    struct name *older;
    uintptr_t address;
    size_t size;
    const char *text;
};

struct symbolizer mt_sched_symbolizer;

static struct name *given, *made_up;
static unsigned made_up_count;

void mt_sched_names_reset(void)
{
    given = made_up = NULL;
    made_up_count = 0;
}

static const char *add(struct name **names, uintptr_t address, size_t size, const char *text)
{
    struct name *name = arena_allocate(sizeof *name);

    *name = (struct name){*names, address, size, text};
    *names = name;
    return text;
}

static const char *find(const struct name *name, uintptr_t address, size_t *offset)
{
    for (; name; name = name->older) {
        if (address - name->address < name->size) {
            *offset = address - name->address;
            return name->text;
        }
    }
    return NULL;
}

void mt_sched_add_name(const volatile void *address, size_t size, const char *name)
{
    add(&given, (uintptr_t)address, size, name);
}

const char *mt_sched_given_name(const volatile void *address, size_t *offset)
{
    return find(given, (uintptr_t)address, offset);
}

static const char *known_name(uintptr_t address, size_t *offset)
{
    const char *name = find(given, address, offset);

    if (!name && mt_sched_symbolizer.variable)
        name = mt_sched_symbolizer.variable((const void *)address, offset);
    return name ?: find(made_up, address, offset);
}

const char *mt_sched_object_name(const volatile void *address, size_t *offset)
{
    const char *name = known_name((uintptr_t)address, offset);

    if (name)
        return name;
    *offset = 0;
    return add(&made_up, (uintptr_t)address, 1, mt_sched_format("obj%u", ++made_up_count));
}

const char *mt_sched_name_of(const volatile void *address)
{
    size_t offset;
    const char *name = mt_sched_object_name(address, &offset);

    return offset ? mt_sched_format("%s+%zu", name, offset) : name;
}

const char *mt_sched_location_name(const volatile void *address)
{
    return now.adapter ? now.adapter->location_name(address) : mt_sched_name_of(address);
}

const char *mt_sched_value_name(uint64_t value, size_t size)
{
    size_t offset;

    if (size == sizeof(void *)) {
        bool in_user_space = value >> 44 && !(value >> 48);

        if (in_user_space || known_name(value, &offset))
            return mt_sched_format("&%s", mt_sched_name_of((const void *)value));
    }
    if (size == sizeof(int32_t))
        return mt_sched_format("%" PRId32, (int32_t)value);
    return mt_sched_format("%" PRId64, (int64_t)value);
}

const char *mt_sched_order_name(int order)
{
    static const char *const names[] = {
        [__ATOMIC_RELAXED] = "relaxed", [__ATOMIC_CONSUME] = "consume",
        [__ATOMIC_ACQUIRE] = "acquire", [__ATOMIC_RELEASE] = "release",
        [__ATOMIC_ACQ_REL] = "acq_rel", [__ATOMIC_SEQ_CST] = "seq_cst",
    };

    return names[order];
}

const char *mt_sched_where(struct position at)
{
    const char *text = NULL;

    if (at.file)
        text = mt_sched_format("%s:%" PRIuPTR, at.file, at.line);
    else if (at.line && mt_sched_symbolizer.code)
        text = mt_sched_symbolizer.code(at.line);
    if (!text)
        return "an unknown line";

    const char *slash = strrchr(text, '/');
    return slash ? slash + 1 : text;
}
