/* A macro evaluates each argument once, apart from a scan's item and back. */
#include <mt_list_legacy.h>

#include "picture.h"

static int evaluations;

/* Functions, because two increments in one argument list would be unsequenced. */
static struct mt_list *counted(struct mt_list *node)
{
    evaluations++;
    return node;
}

static struct mt_list counted_ends(struct mt_list *prev, struct mt_list *next)
{
    evaluations++;
    return ends_of(prev, next);
}

#define EVALUATES(count, picture, ...)        \
    do {                                      \
        given(picture);                       \
        evaluations = 0;                      \
        (void)(__VA_ARGS__);                  \
        assert_int_equal(evaluations, count); \
    } while (0)

#define ONE(MACRO) EVALUATES(1, "H=A=B=", MACRO(counted(A)))
#define TYPED(MACRO) EVALUATES(1, "H=A=B=", MACRO(counted(H), struct item *, link))
#define ADD(MACRO) EVALUATES(2, "H=A= X=", MACRO(counted(H), counted(X)))
#define CHAIN(MACRO) EVALUATES(3, "H= X=Y=", MACRO(counted(H), counted(X), counted(Y)))
#define UNLOCK(MACRO) EVALUATES(2, "H|A|B=", MACRO(counted(A), counted_ends(H, B)))

TEST(calls_of_one_node)
{
    ONE(MT_LIST_INIT);
    ONE(MT_LIST_ISEMPTY);
    ONE(MT_LIST_INLIST);
    ONE(MT_LIST_PEEK_NEXT);
    ONE(MT_LIST_PEEK_PREV);
    ONE(MT_LIST_DELETE);
    ONE(MT_LIST_BEHEAD);
    ONE(MT_LIST_LOCK_NEXT);
    ONE(MT_LIST_LOCK_PREV);
    ONE(MT_LIST_TRY_LOCK_PREV);
    ONE(MT_LIST_LOCK_ELEM);
    ONE(MT_LIST_LOCK_FULL);
    ONE(_MT_LIST_LOCK_NEXT);
    ONE(_MT_LIST_LOCK_PREV);
    ONE(MT_LIST_CUT_AFTER);
    ONE(MT_LIST_CUT_BEFORE);
    ONE(MT_LIST_CUT_AROUND);
    TYPED(MT_LIST_ELEM);
    TYPED(MT_LIST_NEXT);
    TYPED(MT_LIST_PREV);
    TYPED(MT_LIST_POP);
    TYPED(MT_LIST_POP_LOCKED);
}

TEST(adds_and_unlocks)
{
    ADD(MT_LIST_APPEND);
    ADD(MT_LIST_INSERT);
    ADD(MT_LIST_TRY_APPEND);
    ADD(MT_LIST_TRY_INSERT);
    CHAIN(MT_LIST_APPEND_CHAIN);
    CHAIN(MT_LIST_INSERT_CHAIN);
    UNLOCK(MT_LIST_UNLOCK_FULL);
    UNLOCK(MT_LIST_UNLOCK_ELEM);
    UNLOCK(MT_LIST_CONNECT_ELEM);
    EVALUATES(1, "X|", MT_LIST_UNLOCK_SELF(counted(X)));
    EVALUATES(1, "H|A=", MT_LIST_UNLOCK_LINK(counted_ends(H, A)));
    EVALUATES(1, "H|A=", MT_LIST_RECONNECT(counted_ends(H, A)));
    EVALUATES(2, "H|A=", _MT_LIST_UNLOCK_NEXT(counted(H), counted(A)));
    EVALUATES(2, "H|A=", _MT_LIST_UNLOCK_PREV(counted(A), counted(H)));
}

TEST(the_head_of_a_scan)
{
    struct item *item;
    struct mt_list back;
    int visits = 0;

    given("H=A=B=");
    evaluations = 0;
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, counted(H), link, back)
        visits++;
    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, counted(H), link, back)
        visits++;
    assert_int_equal(visits, 4);
    assert_int_equal(evaluations, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calls_of_one_node),
        cmocka_unit_test(adds_and_unlocks),
        cmocka_unit_test(the_head_of_a_scan),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
