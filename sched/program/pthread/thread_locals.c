/* Only the dynamic loader knows how to lay them out, so it makes each thread a block of them, as it
 * would for pthread_create. The block comes from the program's heap, and so goes with it. */
#include "sched/program/pthread/thread_locals.h"

#include <dlfcn.h>
#include <link.h>
#include <locale.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/memory/frees.h"
#include "sched/program/libc/blocks.h"
#include "sched/program/support/calls.h"

static void *(*allocate_block)(void *unused);
static bool is_needed;
static void *first_pointer; /* T0's, which the scheduler shares */

static struct own_block {
    unsigned serial;
    void *pointer;
} blocks[MAX_THREADS];

#if defined(__x86_64__)
#include <asm/hwcap2.h>
#include <asm/prctl.h>

/* Where the thread pointer leads, the ABI has a header. Its other words are the same for all
 * threads, such as the stack protector's canary. */
struct header {
    void *self, *modules, *self_again;
    uintptr_t common[7];
};

static void fill_header(struct header *header)
{
    memcpy(header->common, ((const struct header *)first_pointer)->common, sizeof header->common);
    header->self = header->self_again = header;
}

static void set_thread_pointer(void *pointer)
{
    if (getauxval(AT_HWCAP2) & HWCAP2_FSGSBASE)
        __asm__ volatile("wrfsbase %0" : : "r"(pointer) : "memory");
    else
        REAL(syscall)(SYS_arch_prctl, ARCH_SET_FS, pointer);
}
#elif defined(__aarch64__)
static void fill_header(void *header)
{
}

static void set_thread_pointer(void *pointer)
{
    __asm__ volatile("msr tpidr_el0, %0" : : "r"(pointer) : "memory");
}
#else
#error "mt-sched-cc needs x86-64 or AArch64"
#endif

static int has_own_segment(struct dl_phdr_info *module, size_t size, void *unused)
{
    for (unsigned i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS && !strstr(module->dlpi_name, "/libc.so"))
            return true;
    return false;
}

static void switch_to(const struct thread *to)
{
    if (!to || !to->serial) {
        set_thread_pointer(first_pointer);
        return;
    }

    struct own_block *block = &blocks[to->id];
    if (block->serial == to->serial) {
        set_thread_pointer(block->pointer);
        return;
    }
    *block = (struct own_block){to->serial, allocate_block ? allocate_block(NULL) : NULL};
    if (!block->pointer)
        mt_sched_give_up("The C library cannot give T%u its thread-local variables", to->id);
    fill_header(block->pointer);
    set_thread_pointer(block->pointer);
    REAL(uselocale)(LC_GLOBAL_LOCALE); /* which sets up its tables for <ctype.h> */
}

void mt_sched_free_thread_locals(struct thread *self)
{
    if (!self->serial || blocks[self->id].serial != self->serial || !has_rules(2))
        return;

    const struct block *block = mt_sched_nearest_block(blocks[self->id].pointer);
    mt_sched_free_block(self, block->start, block->size, NULL, NOWHERE);
}

/* ---- Switching has a cost, so it waits until a thread has more of its own than errno ---- */

void mt_sched_thread_locals_start(void)
{
    first_pointer = __builtin_thread_pointer();
    allocate_block = (void *(*)(void *))dlsym(RTLD_DEFAULT, "_dl_allocate_tls");
    mt_sched_look_for_thread_locals();
}

void mt_sched_look_for_thread_locals(void)
{
    is_needed |= REAL(dl_iterate_phdr)(has_own_segment, NULL) != 0;
}

void mt_sched_switch_thread_locals(const struct thread *to)
{
    if (is_needed)
        switch_to(to);
}

REPLACES locale_t uselocale(locale_t locale)
{
    if (mt_sched_running && locale && !is_needed) {
        is_needed = true;
        switch_to(mt_sched_running);
    }
    return REAL(uselocale)(locale);
}
