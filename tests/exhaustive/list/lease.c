/* A caller may hold what a starving call waits for, and then need a pointer that the call has
 * claimed. Only the end of the lease lets the two go on, and no claim outlives its call. */
#include <mt_list.h>
#include <mt_sched.h>

static struct mt_list list, member;

static void delete_member(void *unused)
{
    (void)unused;
    mt_sched_assert(mt_list_delete(&member));
}

static void go_hand_over_hand(void)
{
    struct mt_list behind = mt_list_lock_next(&list);

    if (behind.next == &member)
        mt_list_unlock_link(mt_list_lock_next(&member));
    mt_list_unlock_link(behind);
}

void mt_sched_scenario(void)
{
    mt_sched_name(&list, "list");
    mt_sched_name(&member, "member");
    mt_list_append(mt_list_init(&list), &member);
    mt_list_hook_set_limits_(
        (struct mt_list_hook_limits_){.patience = 0, .lease = 1, .places = MT_LIST_PLACES_});

    int deleter = mt_sched_spawn(delete_member, NULL);
    go_hand_over_hand();
    mt_sched_join(deleter);
    for (int place = 0; place < MT_LIST_PLACES_; place++)
        mt_sched_assert(!mt_list_claims_.places[place]);
}
