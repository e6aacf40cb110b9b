#include "sched/program/abi/twins.h"

#include <sys/param.h>

#include "sched/base/arena.h"

/* Where a thread stood, so as to see later that it has taken no step and made no other call. */
struct pause {
    const struct thread *thread;
    uint32_t last_step, hidden_changes;
};

struct family {
    unsigned kin, count, unjoined;
    uintptr_t handles[MAX_THREADS];
    struct pause joiner; /* from its first join to its last */
    bool is_being_joined;
    struct family *next;
};

static struct {
    struct pause parent;
    struct thread *child;
    struct birth birth;
    uintptr_t handle;
} latest;

static struct family *families;
static bool were_told_apart;
bool mt_sched_watches_twins;

static struct pause pause_of(const struct thread *thread)
{
    return (struct pause){thread, thread->last_step, thread->spin.hidden_changes};
}

static bool is_unbroken(const struct pause *pause, const struct thread *thread, unsigned own_calls)
{
    return pause->thread == thread && pause->last_step == thread->last_step &&
           pause->hidden_changes + own_calls == thread->spin.hidden_changes;
}

/* A family that is half joined counts as told apart, as the execution may end so. */
static void publish(const struct thread *any)
{
    struct result *result = any->execution->plan.result;

    result->tells_twins_apart = were_told_apart;
    for (const struct family *family = families; family; family = family->next)
        result->tells_twins_apart |= family->is_being_joined;
    mt_sched_watches_twins = !were_told_apart && (families || latest.parent.thread);
}

static void give_up_on_twins(const struct thread *any)
{
    were_told_apart = true;
    publish(any);
}

void mt_sched_tell_apart(const struct thread *thread)
{
    if (thread->kin)
        give_up_on_twins(thread);
}

/* ---- Starting ---- */

static struct family *family_of(const struct thread *twin)
{
    struct family *family = families;

    while (family && family->kin != twin->kin)
        family = family->next;
    return family;
}

struct thread *mt_sched_latest_child(const struct thread *parent)
{
    /* Entering the call to start another counts as a hidden change. */
    return is_unbroken(&latest.parent, parent, 1) ? latest.child : NULL;
}

static bool are_alike(const struct birth *a, const struct birth *b)
{
    return a->start == b->start && a->argument == b->argument && a->stack_size == b->stack_size &&
           a->detached == b->detached && a->blocked_signals == b->blocked_signals &&
           a->floating_point == b->floating_point;
}

static void enrol(struct family *family, struct thread *twin, uintptr_t handle)
{
    twin->kin = family->kin;
    family->unjoined++;
    family->handles[family->count++] = handle;
}

static struct family *found_family(struct thread *eldest, uintptr_t handle)
{
    struct family *family = arena_allocate(sizeof *family);

    *family = (struct family){.kin = eldest->serial, .next = families};
    enrol(family, eldest, handle);
    return families = family;
}

void mt_sched_note_birth(struct thread *parent, struct thread *child, struct thread *elder,
                         struct birth birth, const void *handle)
{
    mt_sched_tell_apart(parent); /* by its child, which may run before its twin's */
    if (elder && elder->enabled_by == parent->last_step && !elder->last_step &&
        child->serial < MAX_THREADS && are_alike(&birth, &latest.birth))
        enrol(elder->kin ? family_of(elder) : found_family(elder, latest.handle), child,
              (uintptr_t)handle);
    latest.parent = pause_of(parent);
    latest.child = child;
    latest.birth = birth;
    latest.handle = (uintptr_t)handle;
    publish(parent);
}

/* ---- Joining ---- */

void mt_sched_before_join(const struct thread *joiner, const struct thread *other)
{
    struct family *family = other->kin ? family_of(other) : NULL;

    if (!family)
        return;
    were_told_apart |= joiner->kin == other->kin ||
                       (family->is_being_joined && !is_unbroken(&family->joiner, joiner, 0));
    family->is_being_joined = true;
    family->joiner = pause_of(joiner);
    publish(joiner);
}

void mt_sched_after_join(const struct thread *joiner, const struct thread *other)
{
    struct family *family = other->kin ? family_of(other) : NULL;

    if (!family)
        return;
    family->is_being_joined = --family->unjoined;
    family->joiner = family->is_being_joined ? pause_of(joiner) : (struct pause){0};
    publish(joiner);
}

/* ---- Accesses ---- */

/* How many of the bytes belong to a handle, for the handle that has most of them. */
static size_t bytes_in_a_handle(const struct family *family, uintptr_t start, size_t size)
{
    size_t most = 0;

    for (const uintptr_t *handle = family->handles; handle < family->handles + family->count;
         handle++) {
        uintptr_t from = MAX(start, *handle), to = MIN(start + size, *handle + sizeof *handle);

        most = MAX(most, from < to ? to - from : 0);
    }
    return most;
}

/* An access between two starts, or two joins, is ordered with some twins and not with others. So
 * is the write of a handle, which a twin therefore must not touch. */
void mt_sched_twins_see_access(const struct thread *self, const volatile void *address, size_t size,
                               bool write)
{
    for (const struct family *family = families; family; family = family->next) {
        if (self->kin != family->kin && self != family->joiner.thread)
            continue;

        size_t of_handle = bytes_in_a_handle(family, (uintptr_t)address, size);
        if (self->kin == family->kin ? of_handle : write || of_handle < size)
            give_up_on_twins(self);
    }
    if (self == latest.parent.thread) {
        latest.parent.thread = NULL;
        publish(self);
    }
}
