#include "sched/symbols/types.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sched/symbols/paths.h"

#if HAVE_LIBDW

enum {
    MOST_ELEMENTS_VISITED = 256,
    MAX_DIMENSIONS = 8
};

bool mt_sched_type_of(Dwarf_Die *die, Dwarf_Die *type)
{
    Dwarf_Attribute attribute;

    return DW(formref_die)(DW(attr_integrate)(die, DW_AT_type, &attribute), type);
}

/* Takes off typedefs and qualifiers, and returns the tag of what is left. */
static int peel(Dwarf_Die *type)
{
    return DW(peel_type)(type, type) == 0 ? DW(tag)(type) : DW_TAG_unspecified_type;
}

static bool has_members(int tag)
{
    return tag == DW_TAG_structure_type || tag == DW_TAG_class_type || tag == DW_TAG_union_type;
}

size_t mt_sched_type_size(Dwarf_Die type)
{
    Dwarf_Word size;

    return DW(aggregate_size)(&type, &size) == 0 ? size : 0;
}

const char *mt_sched_type_name(Dwarf_Die type)
{
    static char text[160];

    while (!DW(diename)(&type))
        if (DW(tag)(&type) == DW_TAG_pointer_type || !mt_sched_type_of(&type, &type))
            return NULL;

    int tag = DW(tag)(&type);
    const char *keyword = tag == DW_TAG_union_type ? "union " : "";
    snprintf(text, sizeof text, "%s%s", tag == DW_TAG_structure_type ? "struct " : keyword,
             DW(diename)(&type));
    return text;
}

bool mt_sched_is_users_structure(Dwarf_Die type)
{
    if (!has_members(peel(&type)))
        return false;

    const char *file = mt_sched_dwarf_file(&type, DW_AT_decl_file);
    return file && !mt_sched_is_library_path(file);
}

/* ---- Members and elements ---- */

/* Whether the child takes up room in its structure, as a base class does too. */
static bool is_member(Dwarf_Die *child, Dwarf_Die *type, size_t *offset)
{
    Dwarf_Attribute attribute;
    int tag = DW(tag)(child);

    if ((tag != DW_TAG_member && tag != DW_TAG_inheritance) ||
        DW(attr)(child, DW_AT_declaration, &attribute) ||
        DW(attr)(child, DW_AT_virtuality, &attribute))
        return false;
    *offset = mt_sched_dwarf_number(child, DW_AT_data_member_location,
                                    mt_sched_dwarf_number(child, DW_AT_data_bit_offset, 0) / 8);
    return mt_sched_type_of(child, type);
}

static bool is_open_array(Dwarf_Die type)
{
    return peel(&type) == DW_TAG_array_type && !mt_sched_type_size(type);
}

bool mt_sched_is_open_ended(Dwarf_Die type)
{
    bool is_open = false;
    Dwarf_Die member;
    size_t offset;

    if (has_members(peel(&type)))
        FOR_EACH_CHILD (child, &type)
            if (is_member(child, &member, &offset))
                is_open = is_open_array(member);
    return is_open;
}

/* ---- Paths ---- */

struct path {
    char *text;
    size_t room;
    Dwarf_Die type; /* of where it has got to */
    size_t offset;  /* within that */
};

__attribute__((format(printf, 2, 3))) static void append(struct path *path, const char *format, ...)
{
    size_t used = strlen(path->text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(path->text + used, path->room - used, format, arguments);
    va_end(arguments);
}

static bool enter_member(struct path *path)
{
    Dwarf_Die type;
    size_t start;

    FOR_EACH_CHILD (child, &path->type) {
        Dwarf_Die first;

        if (!is_member(child, &type, &start) || path->offset < start ||
            (path->offset - start >= mt_sched_type_size(type) && !is_open_array(type)))
            continue;

        /* An empty base class shares its byte with the first member. */
        if (DW(tag)(child) == DW_TAG_inheritance &&
            (mt_sched_type_size(type) == 1 || DW(child)(&type, &first) != 0))
            continue;

        /* Neighbouring bit fields are one location, and which of them was meant is unknown. */
        if (DW(diename)(child))
            append(path, mt_sched_dwarf_number(child, DW_AT_bit_size, 0) ? ".{%s...}" : ".%s",
                   DW(diename)(child));
        path->type = type;
        path->offset -= start;
        return true;
    }
    return false;
}

static bool enter_element(struct path *path)
{
    size_t lengths[MAX_DIMENSIONS];
    unsigned count = 0;
    Dwarf_Die element;
    size_t size = mt_sched_type_of(&path->type, &element) ? mt_sched_type_size(element) : 0;

    if (!size)
        return false;
    FOR_EACH_CHILD (range, &path->type)
        if (count < MAX_DIMENSIONS)
            lengths[count++] = mt_sched_dwarf_number(
                range, DW_AT_count, mt_sched_dwarf_number(range, DW_AT_upper_bound, 0) + 1);
    for (unsigned i = 0; i < count; i++) {
        size_t stride = size;

        for (unsigned inner = i + 1; inner < count; inner++)
            stride *= lengths[inner] ?: 1;
        append(path, "[%zu]", path->offset / stride);
        path->offset %= stride;
    }
    path->type = element;
    return true;
}

/* A library's structure is shown whole, but a std::array is as good as the array in it. */
static bool enter_wrapped_array(struct path *path)
{
    const char *name = DW(diename)(&path->type);
    size_t start;

    if (name && strncmp(name, "array<", 6) == 0)
        FOR_EACH_CHILD (child, &path->type)
            if (is_member(child, &path->type, &start))
                return true;
    return false;
}

void mt_sched_append_path(char *text, size_t room, Dwarf_Die type, size_t offset, bool is_target)
{
    struct path path = {.room = room, .type = type, .offset = offset};

    path.text = text;
    for (bool goes_on = true; goes_on && (path.offset || !is_target);) {
        if (peel(&path.type) == DW_TAG_array_type)
            goes_on = enter_element(&path);
        else if (mt_sched_is_users_structure(path.type))
            goes_on = enter_member(&path);
        else
            goes_on = enter_wrapped_array(&path);
    }
    if (path.offset)
        append(&path, "+%zu", path.offset);
}

/* ---- Pointers ---- */

void mt_sched_visit_pointers(Dwarf_Die type, uintptr_t address, pointer_visitor *visit,
                             const void *context)
{
    int tag = peel(&type);
    Dwarf_Die inner;
    size_t offset;

    if (has_members(tag)) {
        /* Which member of a user's union is in use, nobody knows. */
        if (tag != DW_TAG_union_type || !mt_sched_is_users_structure(type))
            FOR_EACH_CHILD (child, &type)
                if (is_member(child, &inner, &offset))
                    mt_sched_visit_pointers(inner, address + offset, visit, context);
    } else if (!mt_sched_type_of(&type, &inner)) {
        return;
    } else if (tag == DW_TAG_array_type) {
        size_t stride = mt_sched_type_size(inner), size = mt_sched_type_size(type);

        for (size_t i = 0;
             stride >= sizeof address && i < MOST_ELEMENTS_VISITED && i * stride < size; i++)
            mt_sched_visit_pointers(inner, address + i * stride, visit, context);
    } else if (tag == DW_TAG_pointer_type || tag == DW_TAG_reference_type ||
               tag == DW_TAG_rvalue_reference_type) {
        visit(address, inner, context);
    }
}

#endif
