/* A call that finds nothing to do still orders like one that locks. Wake-up code leans on that:
 * it raises a flag and makes the call, and whoever changes the outcome next must see the flag. */
#include <mt_list.h>
#include <mt_sched.h>

static struct mt_list list, element;
static int flag;

static bool pop(void)
{
    return mt_list_pop(&list);
}

static bool add(void)
{
    return mt_list_try_append(&list, &element);
}

static bool take_out(void)
{
    return mt_list_delete(&element);
}

static const struct rivals {
    bool starts_linked;
    bool (*idle)(void);   /* finds nothing to do, unless it comes second */
    bool (*active)(void); /* always has something to do */
} all_rivals[] = {
    {false, pop, add},
    {false, take_out, add},
    {true, add, pop},
    {true, add, take_out},
};

static const struct rivals *rivals;
static bool came_second, saw_flag;

/* The flag is relaxed, so that all the ordering is the list's. */
static void raise_flag_and_call(void *unused)
{
    (void)unused;
    mt_sched_store(&flag, 1, __ATOMIC_RELAXED);
    came_second = rivals->idle();
}

static void call_and_read_flag(void *unused)
{
    (void)unused;
    mt_sched_assert(rivals->active());
    saw_flag = mt_sched_load(&flag, __ATOMIC_RELAXED);
}

void mt_sched_scenario(void)
{
    int first, second;

    rivals = &all_rivals[mt_sched_choose(sizeof all_rivals / sizeof *all_rivals)];
    mt_sched_name(&list, "list");
    mt_sched_name(&element, "element");
    mt_sched_name(&flag, "flag");
    flag = 0;
    mt_list_init(&list);
    mt_list_init(&element);
    if (rivals->starts_linked)
        mt_list_append(&list, &element);

    first = mt_sched_spawn(raise_flag_and_call, NULL);
    second = mt_sched_spawn(call_and_read_flag, NULL);
    mt_sched_join(first);
    mt_sched_join(second);
    mt_sched_assert(came_second || saw_flag);
}
