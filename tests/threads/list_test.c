/* The list on real threads. Payloads are plain and elements are freed as soon as they are out, so
 * that ThreadSanitizer sees a missing order and AddressSanitizer a late touch. */
#include <mt_list.h>

#include "crowd.h"

enum {
    ROUNDS = 160000,
    CHAIN = 4,
    SHARED = 6
};

struct job {
    int owner, number;
    long touches;
    struct mt_list link;
};

static struct mt_list list = MT_LIST_HEAD_INIT(list);
static struct job shared[SHARED];

static struct job *job_of(struct mt_list *node)
{
    return MT_LIST_ELEM(node, struct job *, link);
}

static struct mt_list *new_job(struct worker *self, int number)
{
    struct job *job = malloc(sizeof(*job));

    REQUIRE(job);
    *job = (struct job){.owner = self->id, .number = number};
    self->added++;
    return mt_list_init(&job->link);
}

/* Takes the job's touches off the count, which must so come to zero in the end. */
static void free_job(struct worker *self, struct mt_list *node)
{
    if (node) {
        self->removed++;
        self->touched -= job_of(node)->touches;
        free(job_of(node));
    }
}

static void touch(struct worker *self, struct job *job)
{
    job->touches++;
    self->touched++;
}

static void touch_all(struct worker *self)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &list, link, back)
        touch(self, job);
}

static void expect_sound_links(void)
{
    const struct mt_list *node = &list;

    do {
        assert_ptr_not_equal(node->next, MT_LIST_BUSY);
        assert_ptr_equal(node->next->prev, node);
        node = node->next;
    } while (node != &list);
}

static void run_and_free_the_rest(int rounds, void (*round)(struct worker *, int))
{
    struct worker sums = run_crowd(rounds, round);

    expect_sound_links();
    while (!mt_list_isempty(&list))
        free_job(&sums, mt_list_pop(&list));
    assert_true(sums.added > 0);
    assert_int_equal(sums.added, sums.removed);
    assert_int_equal(sums.touched, 0);
}

static void fifo_round(struct worker *self, int number)
{
    static _Thread_local int next_from[MAX_WORKERS];

    mt_list_append(&list, new_job(self, number));
    struct mt_list *node = pick(self, 2) ? mt_list_pop(&list) : mt_list_pop_locked(&list);
    REQUIRE(node); /* every thread adds before it pops */
    REQUIRE(job_of(node)->number >= next_from[job_of(node)->owner]);
    next_from[job_of(node)->owner] = job_of(node)->number + 1;
    free_job(self, node);
}

TEST(a_queue_keeps_each_producers_order)
{
    run_and_free_the_rest(ROUNDS, fifo_round);
}

static void add_at_an_end(struct worker *self, struct mt_list *node)
{
    switch (pick(self, 5)) {
    case 0:
        mt_list_append(&list, node);
        break;
    case 1:
        mt_list_insert(&list, node);
        break;
    case 2:
        REQUIRE(mt_list_try_append(&list, node) == 1);
        break;
    case 3:
        REQUIRE(mt_list_try_insert(&list, node) == 1);
        break;
    default:
        mt_list_unlock_full(node, mt_list_lock_prev(&list));
    }
}

static void free_chain(struct worker *self, struct mt_list *first)
{
    const struct mt_list *last = first ? first->prev : NULL;

    for (struct mt_list *node = first, *next; node; node = next) {
        next = node->next;
        REQUIRE(next ? next->prev == node : node == last);
        free_job(self, node);
    }
}

static void behead_round(struct worker *self, int number)
{
    add_at_an_end(self, new_job(self, number));
    REQUIRE(mt_list_peek_next(&list) != MT_LIST_BUSY && mt_list_peek_prev(&list) != MT_LIST_BUSY);
    if (pick(self, 2))
        free_job(self, mt_list_pop(&list));
    else if (pick(self, 3) == 0)
        free_chain(self, mt_list_behead(&list));
}

TEST(behead_runs_beside_adds_and_pops)
{
    run_and_free_the_rest(ROUNDS, behead_round);
}

static void expect_whole_chains(struct mt_list *node)
{
    while (node) {
        int owner = job_of(node)->owner;

        for (int i = 0; i < CHAIN; i++, node = node->next)
            REQUIRE(node && job_of(node)->owner == owner && job_of(node)->number == i);
    }
}

static void chain_round(struct worker *self, int number)
{
    struct mt_list batch = MT_LIST_HEAD_INIT(batch);

    for (int i = 0; i < CHAIN; i++)
        mt_list_append(&batch, new_job(self, i));
    struct mt_list *first = mt_list_behead(&batch);
    if (pick(self, 2))
        mt_list_append_chain(&list, first, first->prev);
    else
        mt_list_insert_chain(&list, first, first->prev);

    first = pick(self, 2) ? mt_list_behead(&list) : NULL;
    expect_whole_chains(first);
    if (first && number % 2)
        mt_list_insert_chain(&list, first, first->prev);
    else
        free_chain(self, first);
}

TEST(nobody_sees_part_of_a_chain)
{
    run_and_free_the_rest(ROUNDS / CHAIN, chain_round);
}

static void delete_round(struct worker *self, int number)
{
    struct mt_list *mine = new_job(self, number), *beside = new_job(self, number);

    add_at_an_end(self, mine);
    if (pick(self, 2))
        mt_list_insert(mine, beside);
    else
        mt_list_append(mine, beside);
    touch_all(self);
    REQUIRE(mt_list_delete(mine) == 1);
    free_job(self, mine);
    mt_list_unlock_link(mt_list_lock_full(beside));
    free_job(self, beside);
}

TEST(deleted_elements_are_freed_under_scans)
{
    run_and_free_the_rest(ROUNDS / 4, delete_round);
}

/* Touches the job or frees it. Returns what the scan's item must become. */
static struct job *visit(struct worker *self, struct job *job)
{
    touch(self, job);
    if (pick(self, 3))
        return job;
    free_job(self, &job->link);
    return NULL;
}

static void scan_round(struct worker *self, int number)
{
    struct job *job;
    struct mt_list back;

    add_at_an_end(self, new_job(self, number));
    if (pick(self, 2)) {
        MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &list, link, back) {
            job = visit(self, job);
            if (pick(self, 8) == 0)
                return;
        }
    } else {
        MT_LIST_FOR_EACH_ENTRY_UNLOCKED (job, &list, link, back) {
            job = visit(self, job);
            if (pick(self, 8) == 0)
                break;
        }
    }
    if (pick(self, 4) == 0)
        free_job(self, mt_list_pop(&list));
}

TEST(scans_remove_free_and_leave_early)
{
    run_and_free_the_rest(ROUNDS / 2, scan_round);
}

static void shared_round(struct worker *self, int number)
{
    struct job *job = &shared[pick(self, SHARED)];
    struct mt_list ends;

    switch (pick(self, 7)) {
    case 0:
    case 1:
        self->added += number % 2 ? mt_list_try_append(&list, &job->link)
                                  : mt_list_try_insert(&list, &job->link);
        break;
    case 2:
        self->removed += mt_list_delete(&job->link);
        break;
    case 3:
        self->removed += mt_list_pop(&list) != NULL;
        break;
    case 4:
        ends = mt_list_lock_elem(&job->link);
        touch(self, job);
        mt_list_unlock_elem(&job->link, ends);
        break;
    case 5:
        ends = mt_list_lock_full(&job->link);
        touch(self, job);
        mt_list_unlock_full(&job->link, ends);
        break;
    default:
        touch_all(self);
    }
}

TEST(a_held_element_guards_its_payload_and_is_added_once)
{
    for (int i = 0; i < SHARED; i++)
        mt_list_init(&shared[i].link);
    struct worker sums = run_crowd(2 * ROUNDS, shared_round);

    expect_sound_links();
    for (int i = 0; i < SHARED; i++) {
        sums.removed += mt_list_delete(&shared[i].link);
        sums.touched -= shared[i].touches;
    }
    assert_true(mt_list_isempty(&list));
    assert_int_equal(sums.added, sums.removed);
    assert_int_equal(sums.touched, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_queue_keeps_each_producers_order),
        cmocka_unit_test(behead_runs_beside_adds_and_pops),
        cmocka_unit_test(nobody_sees_part_of_a_chain),
        cmocka_unit_test(deleted_elements_are_freed_under_scans),
        cmocka_unit_test(scans_remove_free_and_leave_early),
        cmocka_unit_test(a_held_element_guards_its_payload_and_is_added_once),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
