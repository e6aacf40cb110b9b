/* A library that is built without mt-sched-cc. */
#ifndef TESTS_LIBRARIES_PRECOMPILED_LIBRARY_H
#define TESTS_LIBRARIES_PRECOMPILED_LIBRARY_H

#include <stdbool.h>

void futex_lock(int *lock);
void futex_unlock(int *lock);

/* It waits by loads and is unlocked by a store, none of which is seen. */
void spin_lock(int *lock);
void spin_unlock(int *lock);

bool drop_reference(int *count);
void set_bit(int *bits, int bit);
void store_plainly(int *word, int value);
int load_plainly(const int *word);
long await_slowly(const int *word); /* returns how often it yielded */
unsigned long count_cycles(void);
long call_directly(long number);

/* Runs updates of every shape, and returns whether each did what it should and nothing else. */
bool updates_work(void);

#endif
