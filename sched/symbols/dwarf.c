#include "sched/symbols/dwarf.h"

#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/sanitizers.h"
#include "sched/base/space.h"
#include "sched/symbols/paths.h"
#include "sched/symbols/table.h"

#if HAVE_LIBDW

#pragma weak dlopen
#pragma weak dlsym

struct libdw mt_sched_libdw;

/* ---- Loading ---- */

/* A program exports all its names, and one such as open may be a variable. So libdw is bound to its
 * own libraries, unless it would then free with one allocator what another has returned. */
static int binding(void)
{
    extern const char _end[];
    char *probe = malloc(1);
    bool is_librarys = probe >= _end && probe < (char *)REAL(sbrk)(0);

    free(probe);
    return mt_sched_zone_size && is_librarys ? RTLD_DEEPBIND : 0;
}

static bool load_libdw(void)
{
    /* MemorySanitizer would take all that the library writes for uninitialised. */
    bool is_usable = REAL(dlopen) && !__msan_start_switch_fiber;
    void *library = is_usable ? REAL(dlopen)("libdw.so.1", RTLD_NOW | binding()) : NULL;
    bool is_whole = library;

#define BIND(name) \
    is_whole = is_whole && (mt_sched_libdw.name = (__typeof__(&(name)))dlsym(library, #name));
    LIBDW_FUNCTIONS(BIND)
    return is_whole;
}

static int report_module(struct dl_phdr_info *module, size_t size, void *dwfl)
{
    const char *path = *module->dlpi_name ? module->dlpi_name : "/proc/self/exe";

    DWFL(report_elf)(dwfl, path, path, -1, module->dlpi_addr, true);
    return 0;
}

Dwfl_Module *mt_sched_module_at(uintptr_t address)
{
    static Dwfl_Callbacks callbacks;
    static Dwfl *dwfl;
    static bool has_tried;

    if (!has_tried && load_libdw()) {
        /* The standard callback could go to the network for what is not installed. */
        callbacks.find_debuginfo = DWFL(build_id_find_debuginfo);
        dwfl = DWFL(begin)(&callbacks);
        if (dwfl) {
            REAL(dl_iterate_phdr)(report_module, dwfl);
            DWFL(report_end)(dwfl, NULL, NULL);
        }
    }
    has_tried = true;

    Dwfl_Module *module = dwfl ? DWFL(addrmodule)(dwfl, address) : NULL;
    Dwarf_Addr start = 0, end = 0;
    if (module)
        DWFL(module_info)(module, NULL, &start, &end, NULL, NULL, NULL, NULL);
    return address >= start && address < end ? module : NULL;
}

/* ---- Attributes ---- */

uint64_t mt_sched_dwarf_number(Dwarf_Die *die, unsigned attribute, uint64_t fallback)
{
    Dwarf_Attribute found;
    Dwarf_Word number;

    return DW(formudata)(DW(attr)(die, attribute, &found), &number) == 0 ? number : fallback;
}

const char *mt_sched_dwarf_text(Dwarf_Die *die, unsigned attribute)
{
    Dwarf_Attribute found;

    return DW(formstring)(DW(attr_integrate)(die, attribute, &found));
}

const char *mt_sched_function_name(Dwarf_Die *die)
{
    return mt_sched_demangled(mt_sched_dwarf_text(die, DW_AT_linkage_name)
                                  ?: mt_sched_dwarf_text(die, DW_AT_name));
}

/* libdw's own dwarf_decl_file refuses file 0, which in DWARF 5 is the main source. */
const char *mt_sched_dwarf_file(Dwarf_Die *die, unsigned attribute)
{
    uint64_t index = mt_sched_dwarf_number(die, attribute, UINT64_MAX);
    Dwarf_Files *files;
    Dwarf_Die unit;
    size_t count;

    if (DW(getsrcfiles)(DW(diecu)(die, &unit, NULL, NULL), &files, &count) != 0 || index >= count)
        return NULL;
    return DW(filesrc)(files, index, NULL, NULL);
}

/* Whether the operation is the address of a static variable, and then which, without its bias. */
static bool is_static_address(Dwarf_Attribute *location, Dwarf_Op *operation, Dwarf_Addr *address)
{
    Dwarf_Attribute indexed;

    *address = operation->number;
    if (operation->atom == DW_OP_addrx)
        return DW(getlocation_attr)(location, operation, &indexed) == 0 &&
               DW(formaddr)(&indexed, address) == 0;
    return operation->atom == DW_OP_addr;
}

/* ---- The index. libdw's search by address needs a section that clang does not write. ---- */

static struct entries {
    struct entry *each;
    size_t count, capacity;
} functions, variables;

static void add(struct entries *entries, struct entry entry)
{
    if (entries->count == entries->capacity) {
        size_t capacity = 2 * entries->capacity + 64;
        struct entry *larger = realloc(entries->each, capacity * sizeof entry);

        if (!larger)
            return;
        *entries = (struct entries){larger, entries->count, capacity};
    }
    entries->each[entries->count++] = entry;
}

static void add_code(struct entries *entries, Dwarf_Die *die, uintptr_t bias)
{
    Dwarf_Addr base, start, end;

    for (ptrdiff_t at = 0; (at = DW(ranges)(die, at, &base, &start, &end)) > 0;)
        if (start > 1) /* or the linker has thrown it away */
            add(entries, (struct entry){start + bias, end + bias, bias, *die});
}

static void add_variable(Dwarf_Die *die, uintptr_t bias)
{
    Dwarf_Attribute location;
    Dwarf_Addr address;
    Dwarf_Op *operations;
    size_t count;

    if (DW(getlocation_addr)(DW(attr)(die, DW_AT_location, &location), 0, &operations, &count, 1) ==
            1 &&
        count == 1 && is_static_address(&location, operations, &address) && address > 1)
        add(&variables, (struct entry){address + bias, 0, bias, *die});
}

static void add_children(Dwarf_Die *parent, uintptr_t bias)
{
    FOR_EACH_CHILD (child, parent) {
        int tag = DW(tag)(child);

        if (tag == DW_TAG_subprogram)
            add_code(&functions, child, bias);
        if (tag == DW_TAG_variable)
            add_variable(child, bias);
        else if (tag != DW_TAG_inlined_subroutine)
            add_children(child, bias);
    }
}

static void index_module_at(uintptr_t address)
{
    Dwfl_Module *module = mt_sched_module_at(address);
    void **is_indexed;
    Dwarf_Addr bias;

    if (!module)
        return;

    const char *path = DWFL(module_info)(module, &is_indexed, NULL, NULL, NULL, NULL, NULL, NULL);
    if (*is_indexed || mt_sched_is_library_path(path))
        return;
    *is_indexed = module;
    for (Dwarf_Die *unit = NULL; (unit = DWFL(module_nextcu)(module, unit, &bias));)
        add_children(unit, bias);
}

const struct entry *mt_sched_function_at(uintptr_t pc)
{
    index_module_at(pc);
    for (size_t i = 0; i < functions.count; i++)
        if (pc >= functions.each[i].start && pc < functions.each[i].end)
            return &functions.each[i];
    return NULL;
}

const struct entry *mt_sched_static_variables(uintptr_t address, size_t *count)
{
    index_module_at(address);
    *count = variables.count;
    return variables.each;
}

#endif
