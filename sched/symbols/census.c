#include "sched/symbols/census.h"

#include <link.h>

#include "sched/base/libc.h"
#include "sched/symbols/dwarf.h"
#include "sched/symbols/frames.h"
#include "sched/symbols/paths.h"
#include "sched/symbols/table.h"

#if HAVE_LIBDW

static void (*report)(const char *name, struct range range, bool is_code);

static void report_symbols(Dwfl_Module *module)
{
    for (int i = 1, count = DWFL(module_getsymtab)(module); i < count; i++) {
        GElf_Sym symbol;
        GElf_Addr start;
        const char *name = DWFL(module_getsym_info)(module, i, &symbol, &start, NULL, NULL, NULL);
        unsigned type = name ? GELF_ST_TYPE(symbol.st_info) : STT_NOTYPE;

        if (type == STT_FUNC || type == STT_OBJECT)
            report(mt_sched_demangled(name), (struct range){start, start + symbol.st_size},
                   type == STT_FUNC);
    }
}

static void report_lines(Dwarf_Die *unit, uintptr_t bias)
{
    Dwarf_Lines *lines;
    size_t count;

    if (DW(getsrclines)(unit, &lines, &count) != 0)
        return;
    for (size_t i = 0; i + 1 < count; i++) {
        Dwarf_Line *line = DW(onesrcline)(lines, i);
        const char *file = DW(linesrc)(line, NULL, NULL);
        Dwarf_Addr start = 0, end = 0;
        bool is_an_end = true;

        DW(lineendsequence)(line, &is_an_end);
        DW(lineaddr)(line, &start);
        DW(lineaddr)(DW(onesrcline)(lines, i + 1), &end);
        if (file && !is_an_end)
            report(file, (struct range){start + bias, end + bias}, true);
    }
}

static void report_code(Dwarf_Die *die, const char *name, uintptr_t bias)
{
    Dwarf_Addr base, start, end;

    for (ptrdiff_t at = 0; name && (at = DW(ranges)(die, at, &base, &start, &end)) > 0;)
        if (start > 1) /* or the linker has thrown it away */
            report(name, (struct range){start + bias, end + bias}, true);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the source's scopes */
static void report_functions(Dwarf_Die *parent, uintptr_t bias)
{
    FOR_EACH_CHILD (child, parent) {
        int tag = DW(tag)(child);

        if (tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine)
            report_code(child, mt_sched_function_name(child), bias);
        if (tag == DW_TAG_inlined_subroutine)
            report_code(child, mt_sched_dwarf_file(child, DW_AT_call_file), bias);
        report_functions(child, bias);
    }
}

static int report_module(struct dl_phdr_info *loaded, size_t size, void *unused)
{
    Dwfl_Module *module = NULL;
    Dwarf_Addr bias;

    for (unsigned i = 0; i < loaded->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &loaded->dlpi_phdr[i];
        uintptr_t start = loaded->dlpi_addr + segment->p_vaddr;

        if (segment->p_type != PT_LOAD)
            continue;
        report(mt_sched_frame_at(start)->module, (struct range){start, start + segment->p_memsz},
               segment->p_flags & PF_X);
        module = module ?: mt_sched_module_at(start);
    }
    if (!module)
        return 0;
    report_symbols(module);
    if (mt_sched_is_library_path(loaded->dlpi_name))
        return 0;
    for (Dwarf_Die *unit = NULL; (unit = DWFL(module_nextcu)(module, unit, &bias));) {
        report_lines(unit, bias);
        report_functions(unit, bias);
    }
    return 0;
}

bool mt_sched_take_census(void (*given)(const char *name, struct range range, bool is_code))
{
    if (mt_sched_why_no_lines())
        return false;
    report = given;
    REAL(dl_iterate_phdr)(report_module, NULL);
    return true;
}

#else

bool mt_sched_take_census(void (*report)(const char *name, struct range range, bool is_code))
{
    return false;
}

#endif
