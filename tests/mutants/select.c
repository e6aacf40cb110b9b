/* Switches on the mutant that MT_MUTANT names, such as list/unlocks-twice. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* derive.py writes these. The first is "", for the headers as they ship, and the last is NULL. */
extern const char *const mt_mutant_names[];

int mt_mutant;

__attribute__((constructor)) static void select_mutant(void)
{
    const char *wanted = getenv("MT_MUTANT");

    while (wanted && strcmp(mt_mutant_names[mt_mutant], wanted) != 0) {
        if (!mt_mutant_names[++mt_mutant]) {
            fprintf(stderr, "MT_MUTANT: there is no mutant named '%s'\n", wanted);
            exit(2);
        }
    }
}
