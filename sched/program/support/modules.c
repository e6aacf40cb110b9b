#include "sched/program/support/modules.h"

#include <link.h>
#include <stdio.h>
#include <string.h>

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

/* The range comes in with a start that lies in the segment, and goes out as the whole segment. */
static int widen_to_segment(struct dl_phdr_info *module, size_t size, void *found)
{
    struct code_range *range = found;

    for (const ElfW(Phdr) *each = module->dlpi_phdr; each < module->dlpi_phdr + module->dlpi_phnum;
         each++) {
        struct code_range segment = {module->dlpi_addr + each->p_vaddr, each->p_memsz};

        if (each->p_type == PT_LOAD && range->start - segment.start < segment.size) {
            *range = segment;
            return true;
        }
    }
    return false;
}

static struct code_range segment_around(uintptr_t code)
{
    struct code_range range = {code, 1};

    REAL(dl_iterate_phdr)(widen_to_segment, &range);
    return range;
}

struct thread_locals mt_sched_thread_locals;

/* The loader puts those of the modules that it starts with side by side, near the thread pointer.
 */
static int add_thread_locals(struct dl_phdr_info *module, size_t size, void *unused)
{
    struct thread_locals *all = &mt_sched_thread_locals;
    intptr_t start = (char *)module->dlpi_tls_data - (char *)__builtin_thread_pointer();

    for (unsigned i = 0; module->dlpi_tls_data && i < module->dlpi_phnum; i++) {
        if (module->dlpi_phdr[i].p_type != PT_TLS)
            continue;

        intptr_t end = start + (intptr_t)module->dlpi_phdr[i].p_memsz;
        all->start = start < all->start ? start : all->start;
        all->end = end > all->end ? end : all->end;
    }
    return false;
}

void mt_sched_note_instrumented(uintptr_t code)
{
    if (is_instrumented(code))
        return;
    if (count == MAX_MODULES)
        mt_sched_give_up("the program has more than %d instrumented libraries", MAX_MODULES);
    if (!count)
        REAL(dl_iterate_phdr)(add_thread_locals, NULL);
    instrumented[count++] = segment_around(code);
}

bool mt_sched_is_c_librarys_code(uintptr_t code)
{
    static struct code_range library;

    if (!library.size)
        library = segment_around((uintptr_t)REAL(fopen));
    return code - library.start < library.size;
}

uint64_t mt_sched_site_of_code(uintptr_t code)
{
    for (unsigned i = 0; i < count; i++)
        if (code - instrumented[i].start < instrumented[i].size)
            return (uint64_t)(i + 1) << 32 | (code - instrumented[i].start);
    return 0;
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

/* ---- What is not instrumented ---- */

static const char *file_of(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

bool mt_sched_is_part_of_the_system(const char *path)
{
    static const char *const prefixes[] = {"ld-",       "linux-",  "libc.",       "libm.",
                                           "libdl.",    "librt.",  "libpthread.", "libutil.",
                                           "libgcc_s.", "libnss_", "libresolv."};

    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(file_of(path), prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

/* mt-sched-cc leaves a note for each such object that it links. */
static void list_notes(const char *next, size_t size, void (*name)(const char *))
{
    static const char owner[] = "mt_sched";

    for (const char *end = next + size; next + sizeof(ElfW(Nhdr)) <= end;) {
        const ElfW(Nhdr) *note = (const void *)next;
        const char *text = (const char *)(note + 1) + ((note->n_namesz + 3) & ~3U);

        if (note->n_namesz == sizeof owner && memcmp(note + 1, owner, sizeof owner) == 0)
            name(text);
        next = text + ((note->n_descsz + 3) & ~3U);
    }
}

static int list_module(struct dl_phdr_info *module, size_t size, void *callback)
{
    void (*name)(const char *) = (void (*)(const char *))callback;
    const char *file = file_of(module->dlpi_name);
    bool is_seen = !*file || mt_sched_is_part_of_the_system(file);

    for (const ElfW(Phdr) *each = module->dlpi_phdr; each < module->dlpi_phdr + module->dlpi_phnum;
         each++) {
        uintptr_t start = module->dlpi_addr + each->p_vaddr;

        is_seen |= each->p_type == PT_LOAD && is_instrumented(start);
        if (each->p_type == PT_NOTE && each->p_align == 4)
            list_notes((const char *)start, each->p_memsz, name);
    }
    if (!is_seen)
        name(file);
    return 0;
}

void mt_sched_list_uninstrumented(void (*name)(const char *file))
{
    REAL(dl_iterate_phdr)(list_module, (void *)name);
}
