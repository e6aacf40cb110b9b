/* The descriptors of a paused program, which every execution must find as they were. */
#ifndef SCHED_SEARCH_DESCRIPTORS_H
#define SCHED_SEARCH_DESCRIPTORS_H

#include <stdbool.h>
#include <stdint.h>

/* An execution's own descriptors are first_new and up, but below first_aside. */
struct descriptor_bounds {
    int first_new, first_aside;
    uint32_t renewed; /* a bit for each low one that counts as new all the same */
};

/* A third argument to ftruncate, by which the filter of calls knows the one that winds a file back.
 */
enum {
    OUR_TRUNCATION = 0x7a11cc7
};

/* Gives a descriptor of the scheduler's a high number, so that the program's keep theirs. */
int mt_sched_move_aside(int descriptor);

/* Before main: notes where output goes. */
void mt_sched_descriptors_start(void);

/* At the pause: notes what is open, and takes back standard error and the current folder. */
void mt_sched_descriptors_pause(void);

/* Whether a file was open at the pause for writing anywhere but at its end. */
bool mt_sched_may_overwrite_files(void);

/* In a worker: gives it files with positions of their own, and this in place of the output. */
struct descriptor_bounds mt_sched_descriptors_resume(int output);

/* Closes what an execution has opened, and winds the rest back. Returns false if it cannot. */
bool mt_sched_descriptors_rewind(void);

/* Just before the pause: closes one that the front end will open again for each execution. */
void mt_sched_give_up_descriptor(int descriptor);

/* Whether the pause ended a standard input that was not /dev/null, and may have had more. */
bool mt_sched_has_cut_input(void);

#endif
