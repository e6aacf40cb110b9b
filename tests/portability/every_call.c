/* Uses every call and macro, in the common subset of C99 and C++17. It is compiled twice and linked
 * with itself: once as it is, and once with -DOTHER_UNIT. Exits with 0 if every result is right. */
#include <mt_list.h>
#include <mt_list_legacy.h>
#include <mt_queue.h>

struct job {
    int number;
    struct {
        double pad;
        struct mt_list link;
    } in;
};

int use_list(struct mt_list *head);
int use_queue(struct mt_queue *queue, struct mt_queue_node *node);
const void *table_of_claims(void);

#ifdef OTHER_UNIT

static void lock_and_unlock(struct mt_list *el)
{
    mt_list_unlock_link(mt_list_lock_next(el));
    mt_list_unlock_link(mt_list_lock_prev(el));
    mt_list_unlock_link(mt_list_try_lock_prev(el));
    mt_list_unlock_elem(el, mt_list_lock_elem(el));
    mt_list_unlock_full(el, mt_list_lock_full(el));
    _mt_list_unlock_next(el, _mt_list_lock_next(el));
    _mt_list_unlock_prev(el, _mt_list_lock_prev(el));
    mt_list_reconnect(mt_list_cut_after(el));
    mt_list_reconnect(mt_list_cut_before(el));
    mt_list_connect_elem(el, mt_list_cut_around(el));
}

/* Returns the jobs' numbers as the digits of one number, once for each job of an inner list. */
static int digits(struct mt_list *head, struct mt_list *inner_head)
{
    struct job *job, *inner;
    struct mt_list back, inner_back;
    int result = 0;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (job, head, in.link, back) {
        MT_LIST_FOR_EACH_ENTRY_UNLOCKED (inner, inner_head, in.link, inner_back)
            result = result * 10 + job->number;
        if (job->number == 0)
            return -1;
    }
    return result;
}

static int use_shared_list(struct job *job)
{
    static struct mt_list_shared shared = MT_LIST_SHARED_INIT(shared);
    const struct job *seen;
    int visits = 0;

    mt_list_shared_init(&shared);
    mt_list_shared_append(&shared, &job->in.link);
    MT_LIST_FOR_EACH_ENTRY_SHARED (seen, &shared, in.link)
        visits += seen == job;
    return mt_list_shared_delete(&shared, &job->in.link) && visits == 1;
}

int use_list(struct mt_list *head)
{
    static struct mt_list other = MT_LIST_HEAD_INIT(other);
    static struct job jobs[5];
    struct mt_list *first;
    int ok = 1;

    for (int i = 0; i < 5; i++) {
        jobs[i].number = i;
        mt_list_init(&jobs[i].in.link);
    }
    mt_list_append(head, &jobs[3].in.link);
    mt_list_insert(head, &jobs[2].in.link);
    ok &= mt_list_try_append(head, &jobs[4].in.link) && mt_list_try_insert(head, &jobs[1].in.link);
    lock_and_unlock(&jobs[2].in.link);
    first = mt_list_behead(head);
    if (!first)
        return 0;
    mt_list_append_chain(&other, first, first->prev);
    mt_list_insert_chain(head, &jobs[0].in.link, &jobs[0].in.link);
    ok &= digits(&other, head) == 1234;
    ok &= MT_LIST_NEXT(&other, struct job *, in.link) == &jobs[1];
    ok &= MT_LIST_PREV(&other, const struct job *, in.link) == &jobs[4];
    ok &= MT_LIST_ELEM(mt_list_peek_next(head), struct job *, in.link) == &jobs[0];
    ok &= MT_LIST_POP(&other, struct job *, in.link) == &jobs[1];
    ok &= MT_LIST_POP_LOCKED(&other, struct job *, in.link) == &jobs[2];
    ok &= jobs[2].in.link.next == MT_LIST_BUSY;
    mt_list_unlock_self(&jobs[2].in.link);
    ok &= mt_list_delete(mt_list_peek_prev(&other)) && mt_list_inlist(&jobs[3].in.link);
    return ok && use_shared_list(&jobs[1]);
}

int use_queue(struct mt_queue *queue, struct mt_queue_node *node)
{
    mt_queue_node_init(node);
    mt_queue_push(queue, node);
    return mt_queue_pop(queue) == node;
}

const void *table_of_claims(void)
{
    return &mt_list_claims_;
}

#else

int main(void)
{
    struct mt_list head = MT_LIST_HEAD_INIT(head);
    struct mt_queue queue;
    struct mt_queue_node node;

    mt_queue_init(&queue);
    if (table_of_claims() != &mt_list_claims_) /* or a claim would not reach the other unit */
        return 1;
    if (!use_list(&head) || !mt_list_pop(&head) || !mt_list_isempty(&head))
        return 1;
    return !use_queue(&queue, &node) || mt_queue_pop(&queue);
}

#endif
