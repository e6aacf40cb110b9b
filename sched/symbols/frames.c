#include "sched/symbols/frames.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sched/base/give_up.h"
#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/symbols/dwarf.h"
#include "sched/symbols/paths.h"
#include "sched/symbols/table.h"

#pragma weak dladdr

enum {
    BUCKETS = 1024
};

static struct known {
    struct known *next;
    uintptr_t pc;
    const struct frame *frame;
} *buckets[BUCKETS];

static void *keep(const void *original, size_t size)
{
    void *copy = malloc(size);

    if (!copy)
        mt_sched_give_up("there is no memory left for the report");
    return memcpy(copy, original, size);
}

/* ---- Without debug information ---- */

static const char *symbol_at(uintptr_t address, bool code)
{
    size_t offset;
    Dl_info exported;

#if HAVE_LIBDW
    Dwfl_Module *module = mt_sched_module_at(address);

    if (module) {
        GElf_Off within;
        GElf_Sym symbol;
        const char *name = DWFL(module_addrinfo)(module, address, &within, &symbol, 0, 0, 0);

        return name && within < symbol.st_size ? mt_sched_demangled(name) : NULL;
    }
#endif
    mt_sched_load_symbols();

    const char *name = mt_sched_symbol_name((const void *)address, code, &offset);
    if (!name && dladdr && dladdr((void *)address, &exported))
        name = exported.dli_sname;
    return mt_sched_demangled(name);
}

static const char *executable(void)
{
    static char path[PATH_MAX];

    if (!*path)
        (void)!REAL(readlink)("/proc/self/exe", path, sizeof path - 1);
    return path;
}

/* The frame's offset is its address, until the module is found. */
static int find_module(struct dl_phdr_info *module, size_t size, void *argument)
{
    struct frame *frame = argument;

    for (unsigned i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];

        if (segment->p_type == PT_LOAD &&
            frame->offset - module->dlpi_addr - segment->p_vaddr < segment->p_memsz) {
            frame->module = *module->dlpi_name ? module->dlpi_name : executable();
            frame->is_library = *module->dlpi_name && mt_sched_is_library_path(frame->module);
            frame->offset -= module->dlpi_addr;
            return true;
        }
    }
    return false;
}

/* ---- With it ---- */

#if HAVE_LIBDW
static void place(struct frame *frame, const char *file, unsigned line)
{
    size_t length = frame->folder ? strlen(frame->folder) : 0;

    frame->is_library = file && mt_sched_is_library_path(file);
    if (file && length && strncmp(file, frame->folder, length) == 0 && file[length] == '/')
        file += length + 1;
    while (file && strncmp(file, "./", 2) == 0)
        file += 2;
    frame->file = file;
    frame->line = line;
}

/* Makes the frame that of the innermost function inlined in the scope, with those around it. */
static void enter_inlined(struct frame *frame, Dwarf_Die *scope, Dwarf_Addr pc)
{
    FOR_EACH_CHILD (child, scope) {
        if (DW(haspc)(child, pc) != 1)
            continue;
        if (DW(tag)(child) == DW_TAG_inlined_subroutine) {
            place(frame, mt_sched_dwarf_file(child, DW_AT_call_file),
                  (unsigned)mt_sched_dwarf_number(child, DW_AT_call_line, 0));
            frame->caller = keep(frame, sizeof *frame);
            frame->function = mt_sched_function_name(child);
        }
        enter_inlined(frame, child, pc);
        return;
    }
}

static void add_debug_information(struct frame *frame, uintptr_t pc)
{
    const struct entry *function = mt_sched_function_at(pc);
    Dwarf_Die unit;
    int number = 0;

    if (!function)
        return;

    /* A symbol may have a suffix such as .isra.0, but only it has the whole name of a lambda. */
    Dwarf_Die die = function->die;
    if (mt_sched_dwarf_text(&die, DW_AT_linkage_name) || !frame->function ||
        !strchr(frame->function, '('))
        frame->function = mt_sched_function_name(&die) ?: frame->function;
    frame->folder = mt_sched_dwarf_text(DW(diecu)(&die, &unit, NULL, NULL), DW_AT_comp_dir);
    enter_inlined(frame, &die, pc - function->bias);

    Dwarf_Line *line = DW(getsrc_die)(&unit, pc - function->bias);
    DW(lineno)(line, &number);
    place(frame, DW(linesrc)(line, NULL, NULL), (unsigned)number);
}
#endif

const struct frame *mt_sched_frame_at(uintptr_t pc)
{
    struct known **bucket = &buckets[hash_mix(1, pc) % BUCKETS];

    for (const struct known *each = *bucket; each; each = each->next)
        if (each->pc == pc)
            return each->frame;

    struct frame frame = {.function = symbol_at(pc, true), .module = "", .offset = pc};
    REAL(dl_iterate_phdr)(find_module, &frame);
#if HAVE_LIBDW
    add_debug_information(&frame, pc);
#endif
    *bucket = keep(&(struct known){*bucket, pc, keep(&frame, sizeof frame)}, sizeof **bucket);
    return (*bucket)->frame;
}

const char *mt_sched_global_at(const void *address)
{
    return symbol_at((uintptr_t)address, false);
}

const char *mt_sched_why_no_lines(void)
{
#if HAVE_LIBDW
    if (mt_sched_module_at((uintptr_t)mt_sched_why_no_lines))
        return NULL;
    return "Source lines and names of fields need libdw.so.1, which could not be loaded.";
#else
    return "Source lines and names of fields need libdw, and mt_sched was built without it.";
#endif
}
