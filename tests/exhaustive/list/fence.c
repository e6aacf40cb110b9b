/* Each add, removal, unlock and scan ends with a release fence, even if it finds nothing to do.
 * A thread that acquires a flag, which the caller then raised by a relaxed store, sees it all. */
#include <mt_list.h>
#include <mt_sched.h>

enum {
    HEAD,
    MEMBER, /* of the list, unless that starts empty */
    OUTSIDER,
    NODES
};

enum {
    CALLS = 19
};

static struct item {
    struct mt_list link;
} items[NODES];

static struct mt_list_shared shared;
static int flag, written_before;

static void make_call(unsigned which, struct mt_list *head, struct mt_list *member,
                      struct mt_list *outsider)
{
    struct item *item;
    struct mt_list back;

    /* clang-format off */
    switch (which) {
    case 0: mt_list_append(head, outsider); break;
    case 1: mt_list_insert(head, outsider); break;
    case 2: mt_list_append_chain(head, outsider, outsider); break;
    case 3: mt_list_insert_chain(head, outsider, outsider); break;
    case 4: mt_list_try_append(head, member); break;
    case 5: mt_list_try_insert(head, member); break;
    case 6: mt_list_delete(member); break;
    case 7: mt_list_pop(head); break;
    case 8: mt_list_pop_locked(head); break;
    case 9: mt_list_behead(head); break;
    case 10: mt_list_unlock_link(mt_list_lock_next(head)); break;
    case 11: mt_list_unlock_full(member, mt_list_lock_full(member)); break;
    case 12: mt_list_unlock_elem(member, mt_list_lock_elem(member)); break;
    case 13: mt_list_lock_elem(outsider); mt_list_unlock_self(outsider); break;
    case 14: _mt_list_unlock_next(head, _mt_list_lock_next(head)); break;
    case 15: _mt_list_unlock_prev(head, _mt_list_lock_prev(head)); break;
    case 16: mt_list_begin_change(&shared); mt_list_end_change(&shared); break;
    case 17: MT_LIST_FOR_EACH_ENTRY_SHARED (item, &shared, link) {} break;
    default: MT_LIST_FOR_EACH_ENTRY_LOCKED (item, head, link, back) {}
    }
    /* clang-format on */
}

static void call_and_raise_flag(void *unused)
{
    (void)unused;
    mt_sched_store(&written_before, 1, __ATOMIC_RELAXED);
    make_call(mt_sched_choose(CALLS), &items[HEAD].link, &items[MEMBER].link,
              &items[OUTSIDER].link);
    mt_sched_store(&flag, 1, __ATOMIC_RELAXED);
}

/* An undeclared read gives the latest store, and a relaxed load any that may still be seen. */
static void expect_latest(struct mt_list **pointer)
{
    mt_sched_assert(mt_sched_load(pointer, __ATOMIC_RELAXED) == *pointer);
}

static void look_if_flag_is_up(void *unused)
{
    (void)unused;
    if (!mt_sched_load(&flag, __ATOMIC_ACQUIRE))
        return;
    mt_sched_assert(mt_sched_load(&written_before, __ATOMIC_RELAXED));
    for (struct item *item = items; item < items + NODES; item++) {
        expect_latest(&item->link.next);
        expect_latest(&item->link.prev);
    }
}

void mt_sched_scenario(void)
{
    flag = written_before = 0;
    mt_list_shared_init(&shared);
    for (struct item *item = items; item < items + NODES; item++)
        mt_list_init(&item->link);
    if (mt_sched_choose(2))
        mt_list_append(&items[HEAD].link, &items[MEMBER].link);
    mt_sched_spawn(call_and_raise_flag, NULL);
    mt_sched_spawn(look_if_flag_is_up, NULL);
}
