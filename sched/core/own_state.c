#include "sched/core/own_state.h"

#include <errno.h>

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/base/sanitizers.h"

enum {
    MOST_BYTES_HASHED = 256 << 10
};

#ifdef __x86_64__
enum {
    SAVED_WORDS = 7 /* right below the caller's frame: the return address, and six registers */
};

UNCHECKED uint64_t mt_sched_own_state(const struct thread *self)
{
    const struct spin *spin = &self->spin;
    const uint64_t *frame = spin->entry_frame;
    const uint64_t *top =
        (const void *)((const char *)self->fiber->stack + self->fiber->stack_size);
    uint64_t hash = hash_mix(hash_mix(spin->net_change + 1, spin->hidden_changes), (unsigned)errno);

    if ((uintptr_t)top - (uintptr_t)frame > MOST_BYTES_HASHED)
        return 0;
    for (const uint64_t *word = frame - SAVED_WORDS; word < top; word++)
        hash = (hash ^ hash >> 32 ^ *word) * 0x9e3779b97f4a7c15U + 1; /* no call: it may be junk */
    return hash | 1;
}
#else
/* Elsewhere the saved registers lie among the scheduler's own variables. */
uint64_t mt_sched_own_state(const struct thread *self)
{
    return 0;
}
#endif
