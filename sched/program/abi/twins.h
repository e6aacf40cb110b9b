/* Twins are threads that one parent starts in a row, with one function and one argument. The
 * exhaustive search takes them to be interchangeable, until the program tells them apart. It does
 * that by any use of their handles or ids, other than to join them all in a row. */
#ifndef SCHED_PROGRAM_ABI_TWINS_H
#define SCHED_PROGRAM_ABI_TWINS_H

#include "sched/core/execution.h"

/* All that a thread is started with. */
struct birth {
    void *(*start)(void *);
    void *argument;
    size_t stack_size;
    bool detached;
    uint64_t blocked_signals, floating_point;
};

/* The thread that the parent has just started, if it has done nothing since but call us again. */
struct thread *mt_sched_latest_child(const struct thread *parent);

/* The parent has started the child, and written its handle there. elder is from the call above. */
void mt_sched_note_birth(struct thread *parent, struct thread *child, struct thread *elder,
                         struct birth birth, const void *handle);

/* Around a join. One that can time out, or asks for the result, also tells the thread apart. */
void mt_sched_before_join(const struct thread *joiner, const struct thread *other);
void mt_sched_after_join(const struct thread *joiner, const struct thread *other);

/* The program has used this thread's identity in some other way. */
void mt_sched_tell_apart(const struct thread *thread);

extern bool mt_sched_watches_twins;
void mt_sched_twins_see_access(const struct thread *self, const volatile void *address, size_t size,
                               bool write);

/* For each access to memory. The end of a frame counts as a write of no bytes. */
static inline void show_twins_access(const struct thread *self, const volatile void *address,
                                     size_t size, bool write)
{
    if (mt_sched_watches_twins && self)
        mt_sched_twins_see_access(self, address, size, write);
}

#endif
