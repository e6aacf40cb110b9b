/* Printing, reading and hashing text. libstdc++ does these in its own code, so their accesses are
 * made here. */
#include <string.h>

#include "sched/program/abi/accesses.h"
#include "sched/program/abi/exemptions.h"
#include "sched/program/cxx/runtime.h"

/* ---- C++ lets threads share the standard streams, and no others ---- */

extern char _ZSt4cout __attribute__((weak)), _ZSt4cerr __attribute__((weak)),
    _ZSt4clog __attribute__((weak));
extern char _ZNSt3__14coutE __attribute__((weak)), _ZNSt3__14cerrE __attribute__((weak)),
    _ZNSt3__14clogE __attribute__((weak));

static bool is_standard(const char *stream)
{
    return stream == &_ZSt4cout || stream == &_ZSt4cerr || stream == &_ZSt4clog;
}

/* libc++'s headers reset their width plainly. */
__attribute__((constructor(101))) static void exempt_standard_streams(void)
{
    const char *const streams[] = {&_ZNSt3__14coutE, &_ZNSt3__14cerrE, &_ZNSt3__14clogE};
    const size_t size_of_ostream = 160;

    for (size_t i = 0; i < sizeof streams / sizeof *streams; i++)
        if (streams[i])
            mt_sched_exempt_memory(streams[i], size_of_ostream);
}

/* ---- libstdc++'s calls. Version 2 of the rules did not see these. ---- */

static void declare_printing(const void *stream, const char *text, size_t size, struct position at)
{
    access_for_caller(text, size, false, at);
    access_for_caller(stream, !is_standard(stream), true, at);
}

struct string {
    const char *text;
    size_t size;
};

#define PRINT_BYTES _ZSt16__ostream_insertIcSt11char_traitsIcEERSt13basic_ostreamIT_T0_ES6_PKS3_l
#define PRINT_TEXT _ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_PKc
#define PRINT_STRING \
    _ZStlsIcSt11char_traitsIcESaIcEERSt13basic_ostreamIT_T0_ES7_RKNSt7__cxx1112basic_stringIS4_S5_T1_EE
#define READ_WORD \
    _ZStrsIcSt11char_traitsIcESaIcEERSt13basic_istreamIT_T0_ES7_RNSt7__cxx1112basic_stringIS4_S5_T1_EE
#define READ_LINE \
    _ZSt7getlineIcSt11char_traitsIcESaIcEERSt13basic_istreamIT_T0_ES7_RNSt7__cxx1112basic_stringIS4_S5_T1_EES4_

/* It expands the name before RUNTIME quotes it. */
#define RUNTIME_AS(name) RUNTIME(name)

REPLACES void *PRINT_BYTES(void *stream, const char *text, size_t size)
{
    if (has_rules(3))
        declare_printing(stream, text, size, CALLER);
    return RUNTIME_AS(PRINT_BYTES)(stream, text, size);
}

REPLACES void *PRINT_TEXT(void *stream, const char *text)
{
    if (has_rules(3))
        declare_printing(stream, text, text ? strlen(text) + 1 : 0, CALLER);
    return RUNTIME_AS(PRINT_TEXT)(stream, text);
}

REPLACES void *PRINT_STRING(void *stream, const struct string *string)
{
    if (has_rules(3)) {
        struct position at = CALLER;

        access_for_caller(string, sizeof *string, false, at);
        declare_printing(stream, string->text, string->size, at);
    }
    return RUNTIME_AS(PRINT_STRING)(stream, string);
}

REPLACES void *READ_WORD(void *stream, struct string *string)
{
    if (has_rules(3))
        access_for_caller(string, sizeof *string, true, CALLER);
    return RUNTIME_AS(READ_WORD)(stream, string);
}

REPLACES void *READ_LINE(void *stream, struct string *string, char end)
{
    if (has_rules(3))
        access_for_caller(string, sizeof *string, true, CALLER);
    return RUNTIME_AS(READ_LINE)(stream, string, end);
}

REPLACES size_t _ZSt11_Hash_bytesPKvmm(const void *bytes, size_t size, size_t seed)
{
    if (has_rules(3))
        access_for_caller(bytes, size, false, CALLER);
    return RUNTIME(_ZSt11_Hash_bytesPKvmm)(bytes, size, seed);
}
