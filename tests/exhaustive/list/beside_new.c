/* A shared element is added beside one that is itself new, while another thread follows its links.
 * The matrix cannot do this, as its threads name only nodes that were there at the start. */
#include <mt_list.h>
#include <mt_sched.h>

static struct mt_list list, fresh, shared;

static void follow_a_link(void *unused)
{
    (void)unused;
    mt_list_unlock_link(mt_sched_choose(2) ? mt_list_lock_next(&shared)
                                           : mt_list_lock_prev(&shared));
}

static void add_both(void *unused)
{
    (void)unused;
    mt_list_append(&list, &fresh);

    struct mt_list *at = mt_sched_choose(2) ? &fresh : &list;
    mt_sched_assert(mt_sched_choose(2) ? mt_list_try_append(at, &shared)
                                       : mt_list_try_insert(at, &shared));
}

void mt_sched_scenario(void)
{
    mt_sched_name(&list, "list");
    mt_sched_name(&fresh, "fresh");
    mt_sched_name(&shared, "shared");
    mt_list_init(&list);
    mt_list_init(&shared);
    fresh.next = fresh.prev = NULL;
    mt_sched_spawn(follow_a_link, NULL);
    mt_sched_spawn(add_both, NULL);
}
