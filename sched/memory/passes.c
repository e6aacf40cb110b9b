#include "sched/memory/passes.h"

#include "sched/base/hash.h"

struct ranges mt_sched_excused_code;

static void want_switch_point(struct thread *self, const struct access *access)
{
    struct result *result = self->execution->plan.result;

    /* An atomic access is a step anyway, and nothing can come before an allocation. */
    if (access->kind & ACCESS_ATOMIC || access->kind == ACCESS_ALLOCATE ||
        is_switch_point(self, access->at))
        return;

    uint64_t site = site_of_position(self, access->at);
    for (unsigned i = 0; i < result->new_site_count; i++)
        if (result->new_sites[i] == site)
            return;
    if (result->new_site_count < MAX_NEW_SITES) /* the rest will come up again */
        result->new_sites[result->new_site_count++] = site;
}

static uint64_t pair_of(const struct thread *self, const struct access *a, const struct access *b)
{
    uint64_t first = site_of_position(self, a->at);
    uint64_t second = site_of_position(self, b->at);

    return first < second ? hash_mix(hash_mix(1, first), second)
                          : hash_mix(hash_mix(1, second), first);
}

static bool is_known(const struct thread *self, const void *address, const struct access *earlier,
                     const struct access *later)
{
    const struct known_races *known = settings_of(self)->known_races;
    const struct front_end *front_end = front_end_of(self);

    if (earlier->is_excused || later->is_excused)
        return true;
    if (known && (known->all_pass || sites_have(&known->reported, pair_of(self, earlier, later))))
        return true;
    return front_end->is_exempt &&
           (front_end->is_exempt(address, earlier->at) || front_end->is_exempt(address, later->at));
}

bool mt_sched_lets_pass(struct thread *self, const void *address, const struct access *earlier,
                        const struct access *later)
{
    if (!is_known(self, address, earlier, later)) {
        self->execution->plan.result->racing_pair = pair_of(self, earlier, later);
        return false;
    }
    self->execution->plan.result->omissions |= OMITS_PASSED_RACES;
    want_switch_point(self, earlier);
    want_switch_point(self, later);
    return true;
}
