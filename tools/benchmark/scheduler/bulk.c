/* Usage: bulk memset|memcpy|words|fields|blocks|blocks_alone COUNT
 * One thread goes through so many bytes, or allocates and frees so many small blocks. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct record {
    long key;
    int count;
    short flags;
    long value;
};

static const char *way;
static size_t count;

/* What is stored here cannot be optimised away. */
static char *volatile source, *volatile buffer;

static void churn(void)
{
    for (size_t i = 0; i < count; i++) {
        buffer = malloc(8 + i % 7 * 20);
        *buffer = 1;
        free(buffer);
    }
}

static void fill_words(volatile long *words)
{
    for (size_t i = 0, end = count / sizeof *words; i < end; i++)
        words[i] = 1;
}

static void fill_fields(volatile struct record *records)
{
    for (size_t i = 0, end = count / sizeof *records; i < end; i++) {
        records[i].key = 1;
        records[i].count = 2;
        records[i].flags = 3;
        records[i].value = 4;
    }
}

static void *work(void *unused)
{
    if (strcmp(way, "blocks") == 0) {
        churn();
        return unused;
    }
    buffer = malloc(count);
    if (strcmp(way, "memset") == 0) {
        memset(buffer, 1, count);
    } else if (strcmp(way, "memcpy") == 0) {
        source = calloc(1, count);
        memcpy(buffer, source, count);
        free(source);
    } else if (strcmp(way, "words") == 0) {
        fill_words((long *)buffer);
    } else if (strcmp(way, "fields") == 0) {
        fill_fields((struct record *)buffer);
    } else {
        abort();
    }
    free(buffer);
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t thread;

    if (argc != 3)
        return 2;
    way = argv[1];
    count = strtoul(argv[2], NULL, 10);
    if (strcmp(way, "blocks_alone") == 0) {
        churn();
        return 0;
    }
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
    return 0;
}
