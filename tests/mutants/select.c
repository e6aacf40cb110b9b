/* Switches on the mutant that MT_MUTANT names, such as list/unlocks-twice. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int mt_mutant;

__attribute__((constructor)) static void select_mutant(void)
{
    static const char *const names[] = {
        "", /* the headers as they ship */
#include "mutant_names.inc"
    };
    const char *wanted = getenv("MT_MUTANT");

    while (wanted && strcmp(names[mt_mutant], wanted) != 0) {
        if (++mt_mutant == sizeof names / sizeof *names) {
            fprintf(stderr, "MT_MUTANT: there is no mutant named '%s'\n", wanted);
            exit(2);
        }
    }
}
