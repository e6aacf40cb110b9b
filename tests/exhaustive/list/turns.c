/* Bounded waiting. One call runs beside a hog, which goes on taking the same pointers for as long
 * as that makes the call wait. Each wait ends only when the hog has moved, so a call that can be
 * passed again and again waits more often than it may.
 *
 * A claim acts from when it is seen, so this is for memory=sc. */
#include <mt_list_detail/seam.h>
#include <mt_sched.h>

enum {
    VICTIM = 1, /* its thread */
    MOST_WAITS = 4
};

static unsigned waits;
static bool hog_starves_too;

/* The count comes after the wait, and the hog reads it between rounds. That conflict is what makes
 * the search try the victim at each moment when the pointer is free, and not only at the last. */
static void wait_and_count(const char *file, int line)
{
    mt_list_hook_wait_(file, line);
    if (mt_sched_self() == VICTIM && mt_sched_fetch_add(&waits, 1, __ATOMIC_RELAXED) == MOST_WAITS)
        mt_sched_fail("the victim starves");
}

#undef MT_LIST_BACK_OFF_
#define MT_LIST_BACK_OFF_(attempt) ((void)(attempt), wait_and_count(__FILE__, __LINE__))
#undef MT_LIST_URGENCY_
#define MT_LIST_URGENCY_(attempt) \
    (mt_sched_self() == VICTIM || hog_starves_too ? MT_LIST_STARVING_ : MT_LIST_PATIENT_)

#include <mt_list.h>

static struct item {
    struct mt_list link;
} member, outsider;

static struct mt_list_shared shared;
static struct mt_list *const head = &shared.head_;

static void cut_last_link(void)
{
    mt_list_unlock_link(mt_list_lock_prev(head));
}

static void cut_first_link(void)
{
    mt_list_unlock_link(mt_list_lock_next(head));
}

static void hold_member(void)
{
    mt_list_unlock_elem(&member.link, mt_list_lock_elem(&member.link));
}

static void scan(void)
{
    struct item *item;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, head, link, back)
        continue;
}

static void pop(void)
{
    mt_list_pop(head);
}

static void delete_member(void)
{
    mt_list_delete(&member.link);
}

static void try_append(void)
{
    mt_list_try_append(head, &outsider.link);
}

static void peek(void)
{
    mt_list_peek_next(head);
}

static void shared_scan(void)
{
    const struct item *item;

    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &shared, link)
        continue;
}

static void change(void)
{
    mt_list_begin_change(&shared);
    mt_list_end_change(&shared);
}

typedef void call(void);

static call *victim, *hog;

/* The two kinds of visit to a shared list, or any call beside any that can be repeated. */
static void choose_rivals(void)
{
    static call *const visits[] = {change, shared_scan};
    static call *const calls[] = {cut_last_link, cut_first_link, hold_member, scan, peek,
                                  pop,           delete_member,  try_append};
    unsigned kind = mt_sched_choose(3);

    victim = kind < 2 ? visits[kind] : calls[mt_sched_choose(8)];
    hog = kind < 2 ? visits[!kind] : calls[mt_sched_choose(4)];
    /* That makes a search much larger, so only where each takes one link. */
    hog_starves_too = hog == cut_last_link && (victim == hog || victim == try_append);
}

static void be_victim(void *unused)
{
    (void)unused;
    victim();
}

static void be_hog(void *unused)
{
    (void)unused;
    for (unsigned round = 0; round <= mt_sched_load(&waits, __ATOMIC_RELAXED); round++)
        hog();
}

void mt_sched_scenario(void)
{
    choose_rivals();
    mt_sched_name(head, "list");
    mt_sched_name(&member, "member");
    mt_sched_name(&outsider, "outsider");
    waits = 0;
    mt_list_shared_init(&shared);
    mt_list_init(&outsider.link);
    mt_list_append(head, mt_list_init(&member.link));
    mt_list_hook_set_limits_((struct mt_list_hook_limits_){
        .patience = 0, .lease = MT_LIST_HOOK_NEVER_, .places = MT_LIST_PLACES_});
    mt_sched_spawn(be_victim, NULL);
    mt_sched_spawn(be_hog, NULL);
}
