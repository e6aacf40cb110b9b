#include "sched/list/claims.h"

struct mt_list_hook_limits_ mt_sched_list_limits;

/* The pointers that have a place, in the order in which they asked. */
static struct mt_list *const *placed[MT_LIST_PLACES_];
static unsigned placed_count;

void mt_sched_claims_reset(void)
{
    mt_sched_list_limits =
        (struct mt_list_hook_limits_){MT_LIST_HOOK_NEVER_, MT_LIST_HOOK_NEVER_, MT_LIST_PLACES_};
    placed_count = 0;
}

enum mt_list_urgency_ mt_list_hook_urgency_(unsigned waits)
{
    if (waits >= mt_sched_list_limits.lease)
        return MT_LIST_OVERDUE_;
    return waits >= mt_sched_list_limits.patience ? MT_LIST_STARVING_ : MT_LIST_PATIENT_;
}

unsigned mt_list_hook_place_(struct mt_list *const *slot)
{
    unsigned place = 0;

    while (place < placed_count && placed[place] != slot)
        place++;
    if (place == placed_count && place < MT_LIST_PLACES_)
        placed[placed_count++] = slot;
    return place % mt_sched_list_limits.places;
}
