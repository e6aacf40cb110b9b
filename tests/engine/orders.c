/* Threads write their letters in turn, and each execution adds the word to a file. */
#include <stdatomic.h>

#include "cases.h"

static atomic_int length;
static char word[64];
static long letters;

static void *write_letters(void *letter)
{
    for (long i = 0; i < letters; i++)
        word[length++] = *(char *)letter;
    return NULL;
}

/* Usage: orders FILE LETTERS [WORD_TO_FAIL_ON] */
int main(int argc, char **argv)
{
    static char names[] = "abc";
    pthread_t threads[3];
    FILE *file = fopen(argv[1], "a");

    letters = strtol(argv[2], NULL, 10);
    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, write_letters, names + i);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    assert(argc < 4 || strcmp(word, argv[3]) != 0);
    fprintf(file, "%s\n", word);
    return fflush(file);
}
