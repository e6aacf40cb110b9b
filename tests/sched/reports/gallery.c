/* One failure of each shape that a report has to show. GALLERY names the one to run. */
#include <mt_list.h>
#include <mt_sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int flag, data;

static struct job {
    struct mt_list link;
} head, a, b, c;

static void publish_relaxed(void *unused __attribute__((unused)))
{
    mt_sched_write(&data, 42);
    mt_sched_store(&flag, 1, __ATOMIC_RELAXED);
}

static void consume(void *unused __attribute__((unused)))
{
    if (mt_sched_load(&flag, __ATOMIC_ACQUIRE))
        mt_sched_assert(mt_sched_read(&data) == 42);
}

static void race(void)
{
    mt_sched_spawn(publish_relaxed, NULL);
    mt_sched_spawn(consume, NULL);
}

static void publish_atomically(void *unused __attribute__((unused)))
{
    mt_sched_store(&data, 42, __ATOMIC_RELAXED);
    mt_sched_store(&flag, 1, __ATOMIC_RELAXED);
}

static void stale(void)
{
    mt_sched_spawn(publish_atomically, NULL);
    if (mt_sched_load(&flag, __ATOMIC_ACQUIRE))
        mt_sched_assert(mt_sched_load(&data, __ATOMIC_RELAXED) == 42);
}

static void livelock(void)
{
    while (!mt_sched_load(&flag, __ATOMIC_ACQUIRE))
        mt_sched_yield();
}

static void lock_two_links(void *first)
{
    struct mt_list one = mt_list_lock_next(first);
    struct mt_list two = mt_list_lock_next(first == &a ? &b.link : &a.link);

    mt_list_unlock_link(two);
    mt_list_unlock_link(one);
}

static void deadlock(void)
{
    mt_list_init(&head.link);
    mt_list_append(&head.link, mt_list_init(&a.link));
    mt_list_append(&head.link, mt_list_init(&b.link));
    mt_list_append(&head.link, mt_list_init(&c.link));
    mt_sched_spawn(lock_two_links, &a);
    mt_sched_spawn(lock_two_links, &b);
}

static void count(void *unused __attribute__((unused)))
{
    mt_sched_assert(mt_sched_fetch_add(&data, 1, __ATOMIC_RELAXED) < 11);
}

static void crowd(void)
{
    for (int i = 0; i < 12; i++)
        mt_sched_spawn(count, NULL);
}

static void markup(void)
{
    mt_sched_name(&head, "<b>\033[31m</svg>");
    mt_list_init(&head.link);
    puts("</pre><script>document.title = 'run'</script>");
    mt_sched_fail("<img src=x onerror=\"document.title = 'run'\"> %0150d", 0);
}

static void claim(void *slots)
{
    if (mt_sched_load(&data, __ATOMIC_SEQ_CST) == 0)
        ((volatile char *)slots)[mt_sched_fetch_add(&data, 1, __ATOMIC_SEQ_CST)] = 1;
}

/* Only AddressSanitizer sees this one. */
static void overflow(void)
{
    void *slots = malloc(1);
    int threads = 2 + (int)mt_sched_choose(4);

    for (int i = 0; i < threads; i++)
        mt_sched_spawn(claim, slots);
    for (int i = 1; i <= threads; i++)
        mt_sched_join(i);
    free(slots);
}

static void fill_once(void *slot)
{
    if (!mt_sched_load((void **)slot, __ATOMIC_SEQ_CST))
        mt_sched_store((void **)slot, malloc(8), __ATOMIC_SEQ_CST);
}

/* And only LeakSanitizer this. */
static void leak(void)
{
    void *slot = NULL;

    mt_sched_spawn(fill_once, (void *)&slot);
    mt_sched_spawn(fill_once, (void *)&slot);
    mt_sched_join(1);
    mt_sched_join(2);
    free(slot);
}

static void be_fortieth(void *unused)
{
    (void)unused;
    mt_sched_assert(mt_sched_fetch_add(&data, 1, __ATOMIC_SEQ_CST) < 39);
}

static void throng(void)
{
    for (int i = 0; i < 40; i++)
        mt_sched_spawn(be_fortieth, NULL);
}

void mt_sched_scenario(void)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {{"race", race},         {"stale", stale}, {"livelock", livelock},
                 {"deadlock", deadlock}, {"crowd", crowd}, {"markup", markup},
                 {"overflow", overflow}, {"leak", leak},   {"throng", throng}};

    flag = data = 0;
    mt_sched_name(&flag, "flag");
    mt_sched_name(&data, "data");
    mt_sched_name(&head, "head");
    mt_sched_name(&a, "A");
    mt_sched_name(&b, "B");
    mt_sched_name(&c, "C");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(cases[i].name, getenv("GALLERY") ?: "") == 0)
            cases[i].run();
}
