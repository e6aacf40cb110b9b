/* The mistakes that callers of the list make, each of which must be named with its position. */
#include <mt_list.h>
#include <stdlib.h>

#include "tests/sched/harness.h"

#define HERE "misuse_test.c:[0-9]+"

struct job {
    int id;
    struct mt_list link;
};

/* The list is A, B. C is detached. */
static struct mt_list head, other;
static struct job *a, *b, *c;
static thread_function *first, *second;

static struct job *new_job(const char *name)
{
    struct job *job = malloc(sizeof *job);

    mt_sched_name(job, name);
    mt_list_init(&job->link);
    return job;
}

static void play(void)
{
    mt_sched_name(&head, "head");
    mt_sched_name(&other, "other");
    mt_list_init(&head);
    mt_list_init(&other);
    a = new_job("A");
    b = new_job("B");
    c = new_job("C");
    mt_list_append(&head, &a->link);
    mt_list_append(&head, &b->link);
    run_threads(first, second);
}

static const struct run *search(thread_function *one, thread_function *another)
{
    first = one;
    second = another;
    return explore(play, "strategy=exhaustive");
}

THREAD(append_a_again)
{
    mt_list_append(&other, &a->link);
}

THREAD(append_unless_in_list)
{
    if (!mt_list_inlist(&c->link))
        mt_list_append(&head, &c->link);
}

THREAD(try_append)
{
    mt_list_try_append(&head, &c->link);
}

THREAD(append_to_itself)
{
    mt_list_append(&c->link, &c->link);
}

TEST(adding_what_is_in_a_list)
{
    expect_failure(search(append_a_again, NULL),
                   "misuse: T1's mt_list_append at " HERE " adds A, which is in a list already");
    expect_failure(search(append_unless_in_list, append_unless_in_list),
                   "misuse: T.'s mt_list_append at " HERE " adds C");
    expect_failure(search(append_unless_in_list, try_append), "misuse: .*" HERE);
    expect_failure(search(append_to_itself, NULL), "adds C next to itself");
    expect_pass(search(try_append, try_append));
}

THREAD(free_a)
{
    free(a);
}

THREAD(pop)
{
    mt_list_pop(&head);
}

THREAD(pop_and_free)
{
    free(MT_LIST_POP(&head, struct job *, link));
}

THREAD(delete_a)
{
    mt_list_delete(&a->link);
}

TEST(freeing_what_is_still_in_use)
{
    expect_failure(search(free_a, pop),
                   "T2 uses A[^ ]* at " HERE ", but T1 freed it .*while it was still in a list");
    expect_failure(search(pop_and_free, delete_a), "T2 uses A[^ ]* at " HERE ", but T1 freed it");
    expect_pass(search(pop_and_free, pop_and_free));
}

THREAD(unlink_b_plainly)
{
    struct mt_list *prev = mt_sched_read(&b->link.prev), *next = mt_sched_read(&b->link.next);

    mt_sched_write(&next->prev, prev);
    mt_sched_write(&prev->next, next);
}

THREAD(unlink_b_unseen)
{
    mt_sched_yield();
    b->link.next->prev = b->link.prev;
    b->link.prev->next = b->link.next;
}

TEST(an_ordinary_list_operation)
{
    expect_failure(search(unlink_b_plainly, pop), "data race: .*plain write of A.next.*" HERE);
    first = unlink_b_unseen;
    expect_failure(explore(play, "runs=1000"), "(misuse|corrupt list): .*ordinary|misaligned");
}

THREAD(init_b)
{
    mt_list_init(&b->link);
}

THREAD(reset_b)
{
    mt_list_lock_elem(&b->link);
    mt_list_unlock_self(&b->link);
}

THREAD(init_b_and_pop)
{
    init_b(NULL);
    pop(NULL);
}

THREAD(reset_b_and_pop)
{
    reset_b(NULL);
    pop(NULL);
}

THREAD(start_afresh)
{
    init_b(NULL);
    mt_list_init(&head);
    mt_list_append(&head, &a->link);
    mt_list_append(&head, &b->link);
    pop(NULL);
}

TEST(detaching_without_unlinking)
{
    expect_failure(search(init_b_and_pop, NULL),
                   "corrupt list: T1's mt_list_pop at " HERE " finds that A.next is B, but B.prev "
                   "is B. T1's mt_list_init at " HERE " overwrote it while it was linked");
    expect_failure(search(reset_b_and_pop, NULL), "mt_list_unlock_self at " HERE " overwrote it");
    expect_pass(search(start_afresh, NULL));
}

THREAD(move_all_to_other)
{
    mt_list_append_chain(&other, &a->link, &b->link);
    mt_list_pop(&other);
}

THREAD(move_all_and_pop)
{
    move_all_to_other(NULL);
    pop(NULL);
}

THREAD(move_part_to_other)
{
    mt_list_append_chain(&other, &a->link, &a->link);
}

THREAD(move_all_to_head)
{
    mt_list_append_chain(&head, &a->link, &b->link);
}

TEST(a_chain_may_leave_its_head_behind)
{
    expect_pass(search(move_all_to_other, NULL));
    expect_failure(search(move_all_and_pop, NULL),
                   "mt_list_append_chain at " HERE " overwrote it while it was linked");
    expect_failure(search(move_part_to_other, NULL), "adds A, which is in a list already");
    expect_failure(search(move_all_to_head, NULL), "adds A, which is in a list already");
}

THREAD(delete_current)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &head, link, back)
        mt_list_delete(&job->link);
}

THREAD(delete_neighbour)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &head, link, back)
        mt_list_delete(&b->link);
}

THREAD(return_from_scan)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &head, link, back)
        return;
}

THREAD(move_current_and_keep_it)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &head, link, back)
        mt_list_append(&other, &job->link);
}

THREAD(insert_beside_current)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (job, &head, link, back) {
        mt_list_insert(&job->link, &c->link);
        break;
    }
}

THREAD(free_one_and_move_the_next)
{
    struct job *job;
    struct mt_list back;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, &head, link, back) {
        if (job == a)
            free(job);
        else
            mt_list_append(&other, &job->link);
        job = NULL;
    }
}

TEST(a_locking_call_inside_a_scan)
{
    expect_pass(search(free_one_and_move_the_next, NULL));
    expect_failure(search(move_current_and_keep_it, NULL),
                   "misuse: T1's MT_LIST_FOR_EACH_ENTRY_LOCKED at " HERE
                   " links A, which is linked to other already");
    expect_failure(search(insert_beside_current, NULL), "links A, which is linked to C already");
    expect_failure(search(delete_current, NULL),
                   "misuse: T1 waits at " HERE " for A.next, which it has itself held since " HERE);
    expect_failure(search(delete_neighbour, NULL),
                   "misuse: T1 waits at " HERE " for B.prev, which it has itself held");
    expect_pass(search(return_from_scan, pop));
}

THREAD(keep_a_link)
{
    mt_list_lock_next(&head);
}

THREAD(unlock_twice)
{
    struct mt_list ends = mt_list_lock_next(&head);

    mt_list_unlock_link(ends);
    mt_list_unlock_link(ends);
}

THREAD(unlock_full_twice)
{
    struct mt_list ends = mt_list_lock_full(&a->link);

    mt_list_unlock_full(&a->link, ends);
    mt_list_unlock_full(&a->link, ends);
}

THREAD(unlock_into_other)
{
    mt_list_lock_elem(&a->link);
    mt_list_unlock_full(&a->link, mt_list_lock_prev(&other));
}

static void lock_two_links(void *index)
{
    struct mt_list one = mt_list_lock_next(index ? &head : &other);
    struct mt_list two = mt_list_lock_next(index ? &other : &head);

    mt_list_unlock_link(two);
    mt_list_unlock_link(one);
}

TEST(locks_held_wrongly)
{
    expect_failure(search(keep_a_link, NULL),
                   "never released: T1 took head.next at " HERE ", and it is still busy");
    expect_failure(search(keep_a_link, pop), "never released: T1 took head.next at " HERE
                                             " and ended without releasing it, so T2");
    expect_failure(search(unlock_twice, NULL),
                   "mt_list_unlock_link at " HERE " unlocks head.next, which is not locked");
    expect_failure(search(unlock_full_twice, NULL),
                   "mt_list_unlock_full at " HERE " unlocks head.next, which is not locked");
    expect_failure(search(unlock_into_other, NULL), "links A, which is linked to head already");
    expect_failure(
        search(lock_two_links, lock_two_links),
        "deadlock: T1 waits for head.next, held by T2; T2 waits for other.next, held by T1");
}

THREAD(hold_c_briefly)
{
    mt_list_unlock_elem(&c->link, mt_list_lock_elem(&c->link));
}

THREAD(trust_inlist)
{
    mt_sched_assert(!mt_list_inlist(&c->link));
}

TEST(taking_inlist_as_exact)
{
    expect_failure(search(hold_c_briefly, trust_inlist), "assertion failed.*load C.next: BUSY");
}

/* The shared list is C. */
static struct mt_list_shared shared;

static void play_shared(void)
{
    mt_sched_name(&shared, "shared");
    mt_list_shared_init(&shared);
    c = new_job("C");
    mt_list_shared_append(&shared, &c->link);
    run_threads(first, second);
}

static const struct run *search_shared(thread_function *one, thread_function *another)
{
    first = one;
    second = another;
    return explore(play_shared, "strategy=exhaustive");
}

THREAD(read_shared)
{
    const struct job *job;

    MT_LIST_FOR_EACH_ENTRY_SHARED (job, &shared, link)
        (void)mt_sched_read(&job->id);
}

THREAD(unsubscribe)
{
    mt_list_shared_delete(&shared, &c->link);
    free(c);
}

THREAD(unsubscribe_while_reading)
{
    struct job *job;

    MT_LIST_FOR_EACH_ENTRY_SHARED (job, &shared, link)
        mt_list_shared_delete(&shared, &job->link);
}

THREAD(delete_unannounced)
{
    mt_list_delete(&c->link);
}

THREAD(lock_and_read)
{
    mt_list_lock_elem(&c->link);
    read_shared(NULL);
}

THREAD(only_begin_change)
{
    mt_list_begin_change(&shared);
}

THREAD(only_end_change)
{
    mt_list_end_change(&shared);
}

TEST(a_shared_list_used_wrongly)
{
    expect_pass(search_shared(read_shared, unsubscribe));
    expect_failure(search_shared(unsubscribe_while_reading, NULL),
                   "misuse: .* at " HERE
                   " begins a change of shared inside its own shared scan at " HERE);
    expect_failure(search_shared(read_shared, delete_unannounced),
                   "misuse: T2's mt_list_delete at " HERE
                   " takes .* during T1's shared scan at " HERE);
    expect_failure(search_shared(lock_and_read, NULL), "misuse: .* finds that C.next is BUSY");
    expect_failure(search_shared(only_end_change, NULL),
                   "misuse: .* ends a change of shared that this thread has not begun");
    expect_failure(search_shared(only_begin_change, NULL),
                   "never released: T1 began a change of shared at " HERE);
    expect_failure(search_shared(only_begin_change, read_shared),
                   "never released: T1 took shared at " HERE " and ended");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(adding_what_is_in_a_list),
        cmocka_unit_test(freeing_what_is_still_in_use),
        cmocka_unit_test(an_ordinary_list_operation),
        cmocka_unit_test(detaching_without_unlinking),
        cmocka_unit_test(a_chain_may_leave_its_head_behind),
        cmocka_unit_test(a_locking_call_inside_a_scan),
        cmocka_unit_test(locks_held_wrongly),
        cmocka_unit_test(taking_inlist_as_exact),
        cmocka_unit_test(a_shared_list_used_wrongly),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
