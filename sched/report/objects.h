/* Objects by the names that the source gives them. A heap block's type may be known only from a
 * later step, so they are all named at the failure. */
#ifndef SCHED_REPORT_OBJECTS_H
#define SCHED_REPORT_OBJECTS_H

#include "sched/report/names.h"

/* Keeps what the thread's variables hold now, as they may tell the types of what they point to. */
void mt_sched_keep_scene(const struct thread *thread);

/* At the failure, these two come in this order, and before the rest. */
void mt_sched_take_last_scenes(const struct execution *execution);
void mt_sched_learn_types(void);

/* NULL if there is none better than its plain name. */
const char *mt_sched_best_name(const struct mention *mention);

/* Says what the thing is that the address lies in, as "block1 is a struct job of 24 bytes", or
 * returns NULL if its name says it all. *whole becomes where that begins. */
const char *mt_sched_describe_object(const struct mention *mention, uintptr_t *whole);

#endif
