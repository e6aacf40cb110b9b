#include "sched/program/support/modules.h"

#include <link.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"

enum {
    MAX_MODULES = 1024
};

extern const char __executable_start[], __etext[];

static struct code_range {
    uintptr_t start, size;
} instrumented[MAX_MODULES];
static unsigned count;

static bool is_instrumented(uintptr_t code)
{
    for (unsigned i = 0; i < count; i++)
        if (code - instrumented[i].start < instrumented[i].size)
            return true;
    return false;
}

static int add_if_around(struct dl_phdr_info *module, size_t size, void *code)
{
    for (const ElfW(Phdr) *each = module->dlpi_phdr; each < module->dlpi_phdr + module->dlpi_phnum;
         each++) {
        struct code_range range = {module->dlpi_addr + each->p_vaddr, each->p_memsz};

        if (each->p_type == PT_LOAD && (uintptr_t)code - range.start < range.size) {
            instrumented[count++] = range;
            return true;
        }
    }
    return false;
}

void mt_sched_note_instrumented(uintptr_t code)
{
    if (is_instrumented(code))
        return;
    if (count == MAX_MODULES)
        mt_sched_give_up("the program has more than %d instrumented libraries", MAX_MODULES);
    REAL(dl_iterate_phdr)(add_if_around, (void *)code);
}

bool mt_sched_is_anything_instrumented(void)
{
    return count;
}

bool mt_sched_is_programs_code(uintptr_t code)
{
    return (code >= (uintptr_t)__executable_start && code < (uintptr_t)__etext) ||
           is_instrumented(code);
}
