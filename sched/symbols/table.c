#include "sched/symbols/table.h"

#include <link.h>
#include <string.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"

static struct {
    const ElfW(Sym) * begin, *end;
    const char *names;
    uintptr_t bias;
} table;

static int take_bias(struct dl_phdr_info *executable, size_t size, void *unused)
{
    table.bias = executable->dlpi_addr;
    return 1;
}

void mt_sched_load_symbols(void)
{
    const char *file = table.names ? NULL : mt_sched_map_file("/proc/self/exe").text;
    const ElfW(Ehdr) *header = (const void *)file;

    REAL(dl_iterate_phdr)(take_bias, NULL);
    for (unsigned i = 0; file && i < header->e_shnum; i++) {
        const ElfW(Shdr) *sections = (const void *)(file + header->e_shoff);

        if (sections[i].sh_type == SHT_SYMTAB) {
            table.begin = (const void *)(file + sections[i].sh_offset);
            table.end = table.begin + sections[i].sh_size / sizeof *table.begin;
            table.names = file + sections[sections[i].sh_link].sh_offset;
        }
    }
}

const char *mt_sched_symbol_name(const void *address, bool code, size_t *offset)
{
    for (const ElfW(Sym) *symbol = table.begin; symbol != table.end; symbol++) {
        *offset = (uintptr_t)address - table.bias - symbol->st_value;
        if (ELF64_ST_TYPE(symbol->st_info) == (code ? STT_FUNC : STT_OBJECT) &&
            *offset < symbol->st_size)
            return table.names + symbol->st_name;
    }
    return NULL;
}

/* A program that has mangled names has this too. */
__attribute__((weak)) char *__cxa_demangle(const char *name, char *buffer, size_t *size,
                                           int *status);

const char *mt_sched_demangled(const char *name)
{
    int status;

    if (!name || strncmp(name, "_Z", 2) != 0 || !__cxa_demangle)
        return name;
    return __cxa_demangle(name, NULL, NULL, &status) ?: name;
}
