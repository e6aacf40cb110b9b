/* Usage: check_decoder < LISTING
 * Each line is an instruction's bytes in hexadecimal, a tab, and what objdump calls it. Fails if
 * the scheduler's decoder gives one another length, or differs on whether it synchronises. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sched/program/precompiled/instructions.h"

static bool is_named_so(const char *words)
{
    static const char *const names[] = {"lock ", "mfence", "pause", "syscall", "rdtsc\n"};

    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strstr(words, names[i]) == words)
            return true;
    return strstr(words, "xchg ") == words && strchr(words, '(');
}

int main(void)
{
    long count = 0, wrong = 0;

    for (char line[4096]; fgets(line, sizeof line, stdin); count++) {
        uint8_t bytes[32] = {0}, *end = bytes;
        char *words = strchr(line, '\t');

        if (!words)
            return 2;
        for (char *next = line; next < words && *next != ' ' && end < bytes + 16; next++)
            *end++ = (uint8_t)strtoul(next, &next, 16);

        struct instruction found = mt_sched_decode(bytes, bytes + sizeof bytes);
        if (found.kind == INVALID || found.end != end ||
            synchronises(&found) != is_named_so(words + 1)) {
            fputs(line, stdout);
            wrong++;
        }
    }
    printf("%ld instructions, %ld of them wrong\n", count, wrong);
    return wrong || !count;
}
