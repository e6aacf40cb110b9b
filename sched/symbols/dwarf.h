/* libdw, loaded when first needed, and an index of what the debug information describes. */
#ifndef SCHED_SYMBOLS_DWARF_H
#define SCHED_SYMBOLS_DWARF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if !defined(MT_SCHED_NO_LIBDW) && __has_include(<elfutils/libdwfl.h>)
#define HAVE_LIBDW 1

#include <dwarf.h>
#include <elfutils/libdwfl.h>

/* clang-format off */
#define LIBDW_FUNCTIONS(X)                                                                       \
    X(dwfl_begin) X(dwfl_report_elf) X(dwfl_report_end) X(dwfl_addrmodule) X(dwfl_module_info)   \
    X(dwfl_module_addrinfo) X(dwfl_module_nextcu) X(dwfl_build_id_find_debuginfo)                \
    X(dwarf_aggregate_size) X(dwarf_attr) X(dwarf_attr_integrate) X(dwarf_child)                 \
    X(dwarf_diecu) X(dwarf_diename) X(dwarf_filesrc) X(dwarf_formaddr)                           \
    X(dwarf_formref_die) X(dwarf_formstring) X(dwarf_formudata) X(dwarf_getlocation_addr)        \
    X(dwarf_getlocation_attr) X(dwarf_getsrc_die) X(dwarf_getsrcfiles) X(dwarf_haspc)            \
    X(dwarf_lineno) X(dwarf_linesrc) X(dwarf_peel_type) X(dwarf_ranges) X(dwarf_siblingof)       \
    X(dwarf_tag) X(dwfl_module_getsymtab) X(dwfl_module_getsym_info) X(dwarf_getsrclines)        \
    X(dwarf_onesrcline) X(dwarf_lineaddr) X(dwarf_lineendsequence) X(dwarf_getlocations)
/* clang-format on */

extern struct libdw {
#define POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
    LIBDW_FUNCTIONS(POINTER)
#undef POINTER
} mt_sched_libdw;

#define DW(name) mt_sched_libdw.dwarf_##name
#define DWFL(name) mt_sched_libdw.dwfl_##name

#define FOR_EACH_CHILD(each, parent)                                                       \
    for (Dwarf_Die each##_, *(each) = DW(child)(parent, &each##_) ? NULL : &each##_; each; \
         (each) = DW(siblingof)(each, each) ? NULL : (each))

/* A function's code, or a variable that has a fixed address. */
struct entry {
    uintptr_t start, end; /* in the process; a variable has no end */
    uintptr_t bias;       /* of its module */
    Dwarf_Die die;
};

/* NULL if libdw is missing, or nothing is loaded there. */
Dwfl_Module *mt_sched_module_at(uintptr_t address);

/* NULL if the code has no debug information. */
const struct entry *mt_sched_function_at(uintptr_t pc);

/* The variables of the module around the address, and of those that were asked about before. */
const struct entry *mt_sched_static_variables(uintptr_t address, size_t *count);

/* The value of an attribute that is a number, or else the fallback. */
uint64_t mt_sched_dwarf_number(Dwarf_Die *die, unsigned attribute, uint64_t fallback);

/* The value of an attribute that is a string, or NULL. */
const char *mt_sched_dwarf_text(Dwarf_Die *die, unsigned attribute);

/* Demangled, or NULL. */
const char *mt_sched_function_name(Dwarf_Die *die);

/* The path that an attribute such as DW_AT_decl_file names, or NULL. */
const char *mt_sched_dwarf_file(Dwarf_Die *die, unsigned attribute);

#else
#define HAVE_LIBDW 0
#endif

#endif
