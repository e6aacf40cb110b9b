#include "sched/strategy/sites.h"

#include "sched/base/arena.h"

enum {
    STUDIED_STEPS = CATALOGUE_SIZE - 1, /* so that there is room for an object at each */
    WIDEST_TOUCH = 256 /* bytes of a copy or a free that are compared with other steps */
};

struct touch {
    struct epoch epoch;
    uint32_t step; /* or 0 for none */
    uint64_t locks;
};

/* How one site has used an object: the latest touch, and the latest by some other thread. */
struct use {
    struct use *next;
    uint32_t site;
    struct touch touches[2];
};

struct visit {
    struct visit *next; /* of the same thread */
    uint32_t site;
};

struct study {
    uint32_t steps, lock_count;
    unsigned thread_count;
    struct studied_thread {
        uint32_t born_after; /* the step */
        uint64_t locks;
        struct visit *first, *last;
    } threads[MAX_THREADS];
};

/* ---- Before anything is known ---- */

static bool is_plain(enum step_kind kind)
{
    return kind == STEP_READ || kind == STEP_WRITE;
}

/* Whether a step can matter only by a conflict that a study would show. */
static bool is_quiet(const struct sites *self, enum step_kind kind)
{
    switch (kind) {
    case STEP_START:
    case STEP_RESUME:
        return self->sees_all_memory;
    case STEP_RELEASE:
    case STEP_RESPOND:
        return true;
    default:
        return false;
    }
}

uint32_t mt_sched_sites_add(struct sites *self, const struct thread *thread, uint64_t key)
{
    uint32_t number = catalogue_add(&self->numbers, key);

    /* Until a study says otherwise, a lock or an atomic is there because threads compete for it. */
    if (!number || is_plain(thread->pending.kind))
        self->each[number].relevance = POSSIBLE;
    else
        self->each[number].relevance =
            is_quiet(self, thread->pending.kind) ? IRRELEVANT : CONTESTED;
    self->each[number].kind = thread->pending.kind;
    return number;
}

void mt_sched_sites_begin(struct sites *self, const struct view *view, bool studies)
{
    self->sees_all_memory = view->sees_all_memory;
    memset(self->pending, 0, sizeof self->pending);
    catalogue_clear(&self->addresses);
    self->study = studies ? arena_zeroed(sizeof *self->study) : NULL;
}

/* ---- Studying an execution ---- */

/* Only a try_lock can tell whether it came before an unlock or after. */
static bool kinds_conflict(enum step_kind a, enum step_kind b)
{
    if (a == STEP_RELEASE || b == STEP_RELEASE)
        return a == STEP_SYNC || b == STEP_SYNC;
    return (a != STEP_LOAD && a != STEP_READ) || (b != STEP_LOAD && b != STEP_READ);
}

/* Other synchronisation may have ordered the two only by chance, so it does not count. */
static bool could_be_swapped(const struct study *study, const struct view *view,
                             const struct touch *earlier, const struct thread *thread)
{
    const struct studied_thread *later = &study->threads[thread->id];

    if (!earlier->step || earlier->epoch.thread == thread->id || earlier->locks & later->locks)
        return false;
    return !clock_covers(&thread->clock, earlier->epoch) ||
           (earlier->step > later->born_after && !view->threads[earlier->epoch.thread]->joined);
}

static void find_rivals(struct sites *self, const struct view *view, const struct thread *thread,
                        uint32_t object)
{
    for (const struct use *use = self->objects[object].first; use; use = use->next)
        if (kinds_conflict(self->each[use->site].kind, thread->pending.kind) &&
            (could_be_swapped(self->study, view, &use->touches[0], thread) ||
             could_be_swapped(self->study, view, &use->touches[1], thread))) {
            self->each[use->site].was_contested = true;
            self->each[site_number(self, thread)].was_contested = true;
        }
}

static void note_use(struct object_uses *object, uint32_t site, struct touch touch)
{
    struct use **link = &object->first;

    while (*link && (*link)->site != site)
        link = &(*link)->next;

    struct use *use = *link = *link ?: arena_zeroed(sizeof *use);
    if (use->touches[0].epoch.thread != touch.epoch.thread)
        use->touches[1] = use->touches[0];
    use->site = site;
    use->touches[0] = touch;
}

static void study_touch(struct sites *self, const struct view *view, const struct thread *thread)
{
    const struct event *event = &thread->pending;
    struct study *study = self->study;
    uint64_t *locks = &study->threads[thread->id].locks;
    uintptr_t address = (uintptr_t)event->address;
    uint32_t number = catalogue_find(&self->addresses, address);

    if (!number) {
        number = catalogue_add(&self->addresses, address);
        self->objects[number] = (struct object_uses){0};
    }

    struct object_uses *object = &self->objects[number];
    find_rivals(self, view, thread, number);
    for (uint32_t offset = 4; offset < event->size && offset < WIDEST_TOUCH; offset += 4)
        find_rivals(self, view, thread, catalogue_find(&self->addresses, address + offset));
    note_use(object, site_number(self, thread),
             (struct touch){{thread->id, clock_get(&thread->clock, thread->id)},
                            view->result->steps + 1,
                            *locks});

    if (event->kind == STEP_ACQUIRE) {
        object->lock_bit = object->lock_bit ?: (uint64_t)1 << study->lock_count++ % 64;
        *locks |= object->lock_bit;
    } else if (event->kind == STEP_RELEASE) {
        *locks &= ~object->lock_bit;
    }
}

void mt_sched_sites_study_step(struct sites *self, const struct view *view,
                               const struct thread *thread)
{
    struct study *study = self->study;
    struct studied_thread *studied = &study->threads[thread->id];

    if (study->steps++ >= STUDIED_STEPS)
        return;
    if (thread->pending.kind == STEP_START)
        studied->born_after = thread->enabled_by;
    if (thread->pending.size)
        study_touch(self, view, thread);

    struct visit *visit = arena_allocate(sizeof *visit);
    *visit = (struct visit){NULL, site_number(self, thread)};
    *(studied->last ? &studied->last->next : &studied->first) = visit;
    studied->last = visit;
    study->thread_count = view->thread_count;
}

/* ---- What follows from it ---- */

static enum relevance judge(const struct site *site)
{
    if (site->was_contested)
        return CONTESTED;
    return site->relevance == IRRELEVANT || is_plain(site->kind) ? IRRELEVANT : POSSIBLE;
}

static void learn_from_thread(struct sites *self, unsigned id, uint32_t *visits)
{
    const struct visit *first = self->study->threads[id].first;
    uint32_t contested = 0;

    for (const struct visit *visit = first; visit; visit = visit->next) {
        struct site *site = &self->each[visit->site];

        site->relevance = judge(site);
        site->is_in_window |= contested > 0;
        contested += site->relevance == CONTESTED;
        set_add(&site->visitors, id);
        if (++visits[visit->site] > site->most_visits)
            site->most_visits = visits[visit->site];
    }
    for (const struct visit *visit = first; visit; visit = visit->next)
        visits[visit->site] = 0;
    self->contested_steps[id] = contested;
}

void mt_sched_sites_learn(struct sites *self)
{
    if (!self->study)
        return;

    uint32_t *visits = arena_zeroed((self->numbers.count + 1) * sizeof *visits);
    for (unsigned id = 0; id < self->study->thread_count; id++)
        learn_from_thread(self, id, visits);
    self->first_length = self->first_length ?: self->study->steps;
    self->studied_count = self->numbers.count;
}
