#include "sched/program/abi/exemptions.h"

#include <string.h>

#include "sched/base/give_up.h"
#include "sched/program/abi/frames.h"
#include "sched/program/abi/suppressed.h"
#include "sched/program/support/modules.h"
#include "sched/symbols/table.h"

enum {
    MOST_BENIGN_RANGES = 1 << 14
};

/* Constructors add to it, so it cannot be in the arena. */
static struct range benign[MOST_BENIGN_RANGES];
static size_t benign_count;

static bool is_benign(uintptr_t start, size_t size)
{
    for (size_t i = benign_count; i--;)
        if (start >= benign[i].start && start + size <= benign[i].end)
            return true;
    return false;
}

void mt_sched_exempt_memory(const volatile void *address, size_t size)
{
    if (is_benign((uintptr_t)address, size))
        return;
    if (benign_count == MOST_BENIGN_RANGES)
        mt_sched_give_up("The program declares over %d benign races", MOST_BENIGN_RANGES);
    benign[benign_count++] = (struct range){(uintptr_t)address, (uintptr_t)address + size};
}

/* ---- no_sanitize. The compiler leaves such a function's own accesses alone, but it still calls
 * our memcpy. All that marks it is that it does not announce its entry. ---- */

#ifdef __x86_64__
enum {
    CALL_OPCODE = 0xe8,
    CALL_SIZE = 5
};

void __tsan_memcpy(void), __tsan_memmove(void), __tsan_memset(void);
void mt_sched_builtin_memmove_(void), mt_sched_builtin_memset_(void);

static bool is_copy(uintptr_t callee)
{
    return callee == (uintptr_t)__tsan_memcpy || callee == (uintptr_t)__tsan_memmove ||
           callee == (uintptr_t)__tsan_memset || callee == (uintptr_t)mt_sched_builtin_memmove_ ||
           callee == (uintptr_t)mt_sched_builtin_memset_;
}

/* What the instruction there calls, or 0. */
static uintptr_t callee_of(const unsigned char *code)
{
    int32_t distance;

    if (*code != CALL_OPCODE)
        return 0;
    memcpy(&distance, code + 1, sizeof distance);
    return (uintptr_t)code + CALL_SIZE + (uintptr_t)(intptr_t)distance;
}

static bool is_copy_in_unchecked_function(uintptr_t place)
{
    const unsigned char *call = (const unsigned char *)place + 1 - CALL_SIZE;
    uintptr_t callee = mt_sched_is_programs_code(place) ? callee_of(call) : 0;
    size_t offset;

    if (!is_copy(callee))
        return false;

    /* The cold part of a function has a symbol of its own, but no entry. */
    const char *function = mt_sched_symbol_name(call, true, &offset);
    if (!function || strstr(function, ".cold") || !mt_sched_entries_are_announced)
        return false;
    for (const unsigned char *code = call - offset; code < call; code++)
        if (callee_of(code) == (uintptr_t)__tsan_func_entry)
            return false;
    return true;
}
#else
static bool is_copy_in_unchecked_function(uintptr_t place)
{
    return false;
}
#endif

bool mt_sched_is_exempt(const void *address, struct position at)
{
    return ranges_have(&mt_sched_suppressed_variables, (uintptr_t)address) ||
           is_benign((uintptr_t)address, 1) ||
           (!at.file && at.line && is_copy_in_unchecked_function(at.line));
}
