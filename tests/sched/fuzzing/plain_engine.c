/* Stands in for an engine such as AFL++, which calls no custom mutator and has none of libFuzzer's
 * functions. It tries random bytes after those of its argument, until the target aborts. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    RUNS = 10000,
    MOST_BYTES = 64
};

int main(int argc, char **argv)
{
    uint8_t input[MOST_BYTES];
    unsigned short seed[3] = {1};
    size_t kept = argc > 1 ? strnlen(argv[1], sizeof input) : 0;

    LLVMFuzzerInitialize(NULL, NULL);
    for (unsigned run = 0; run < RUNS; run++) {
        for (size_t i = 0; i < sizeof input; i++)
            input[i] = (uint8_t)(i < kept ? argv[1][i] : nrand48(seed) >> 8);
        LLVMFuzzerTestOneInput(input, sizeof input);
    }
    return 0;
}
