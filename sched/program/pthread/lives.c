#include "sched/program/pthread/lives.h"

#include "sched/base/fiber.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/abi/frames.h"

/* It goes in the object's first word, where a static initialiser or a memset clears it. */
static const uint32_t destroyed = 0xdead10cc;

static unsigned write_to(const struct species *species, void *object, size_t first_size,
                         struct position at)
{
    mt_sched_program_access(object, has_rules(2) ? sizeof destroyed : first_size, true, at);
    return species->user(object);
}

_Noreturn static void fail_in_use(const struct species *species, const void *object,
                                  const char *verb, unsigned user, struct position at)
{
    FAIL(FAILURE_MISUSE, at, "T{} {} {} {} at {}, while T{} holds it or waits for it.",
         mt_sched_running->id, verb, species->name, OBJECT(object), at, user);
}

/* Memory that was given up with a lock held may get a new one: a frame that returned, say. */
static bool is_abandoned(const struct thread *self, const void *object, unsigned user)
{
    if (user == self->id)
        return is_on_stack(self, object) || is_first_and_alone(self);
    return self->execution->view.threads[user]->finished;
}

void mt_sched_begin_life(const struct species *species, void *object, struct position at)
{
    if (!mt_sched_running)
        return;

    unsigned user = write_to(species, object, species->first_init_size, at);
    if (user != NO_THREAD && !is_abandoned(mt_sched_running, object, user))
        fail_in_use(species, object, "initialises", user, at);
}

void mt_sched_end_life(const struct species *species, void *object, struct position at)
{
    unsigned user = write_to(species, object, species->first_destroy_size, at);

    mt_sched_check_alive(species, object, "destroys", at);
    if (user != NO_THREAD)
        fail_in_use(species, object, "destroys", user, at);
    memcpy(object, &destroyed, sizeof destroyed);
}

void mt_sched_check_alive(const struct species *species, const void *object, const char *verb,
                          struct position at)
{
    if (memcmp(object, &destroyed, sizeof destroyed) == 0)
        FAIL(FAILURE_MISUSE, at, "T{} {} {} {} at {}, which is destroyed.", mt_sched_running->id,
             verb, species->name, OBJECT(object), at);
}

unsigned mt_sched_thread_at(const void *object)
{
    const struct view *view = &mt_sched_running->execution->view;

    for (unsigned id = 0; id < view->thread_count; id++) {
        const struct thread *other = view->threads[id];

        if (other != mt_sched_running && !other->finished && other->pending.address == object &&
            !event_accesses_memory(&other->pending))
            return id;
    }
    return NO_THREAD;
}
