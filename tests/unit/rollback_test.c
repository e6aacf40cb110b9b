/* A call that meets a busy pointer waits with nothing held. MT_LIST_WAIT plays the other thread. */
static void other_thread(unsigned attempt);
#define MT_LIST_WAIT(attempt) other_thread(attempt)

#include "picture.h"

enum {
    ATTEMPTS = 3
};

static const char *start;
static struct mt_list **held, *held_value;
static unsigned waits;

static void other_thread(unsigned attempt)
{
    assert_int_equal(attempt, waits++);
    assert_ptr_equal(*held, MT_LIST_BUSY);
    *held = held_value;
    expect(start);
    if (waits < ATTEMPTS)
        *held = MT_LIST_BUSY;
}

/* Sets up `picture` with its n-th pointer held, if it has that many. */
static int hold(const char *picture, int n)
{
    given(start = picture);
    waits = 0;
    for (; *picture; picture++) {
        if (*picture < 'A' || *picture > 'Z')
            continue;
        if (n < 2) {
            held = n ? &NODE(*picture)->next : &NODE(*picture)->prev;
            held_value = *held;
            *held = MT_LIST_BUSY;
            return 1;
        }
        n -= 2;
    }
    return 0;
}

/* Returns whether the call waited for the held pointer. If not, it must have left it alone. */
static int was_needed(void)
{
    if (waits) {
        assert_int_equal(waits, ATTEMPTS);
    } else {
        assert_ptr_equal(*held, MT_LIST_BUSY);
        *held = held_value;
    }
    return waits != 0;
}

/* Makes the call once with each pointer held, and counts the pointers that it waits for. */
#define NEEDS(pointers, before, call, after)    \
    do {                                        \
        int needed = 0;                         \
        for (int n = 0; hold(before, n); n++) { \
            (void)(call);                       \
            needed += was_needed();             \
            expect(after);                      \
        }                                       \
        assert_int_equal(needed, pointers);     \
    } while (0)

TEST(adds)
{
    NEEDS(2, "H=", mt_list_append(H, X), "H=X=");
    NEEDS(2, "H=A=B=", mt_list_append(H, X), "H=A=B=X=");
    NEEDS(2, "H=A=B=", mt_list_insert(H, X), "H=X=A=B=");
    NEEDS(2, "H=A=B=", mt_list_append_chain(B, X, X), "H=A=X=B=");
    NEEDS(2, "H=A=B=", mt_list_insert_chain(A, X, X), "H=A=X=B=");
    NEEDS(4, "H= X=", mt_list_try_append(H, X), "H=X=");
    NEEDS(4, "H=A= X=", mt_list_try_append(H, X), "H=A=X=");
    NEEDS(4, "H=A= X=", mt_list_try_insert(H, X), "H=X=A=");
    NEEDS(1, "H=A=X=", mt_list_try_append(H, X), "H=A=X=");
}

TEST(removals)
{
    NEEDS(4, "H=A=B=C=", mt_list_delete(B), "H=A=C= B=");
    NEEDS(4, "H=A=", mt_list_delete(A), "H= A=");
    NEEDS(4, "H=A=B=", mt_list_pop(H), "H=B= A=");
    NEEDS(4, "H=A=", mt_list_pop(H), "H= A=");
    NEEDS(4, "H=A=B=", mt_list_pop_locked(H), "H=B= A|");
    NEEDS(4, "H=A=B=C=", mt_list_behead(H), "H= A=B=C.");
    NEEDS(4, "H=A=", mt_list_behead(H), "H= A.");
}

TEST(locks)
{
    NEEDS(2, "H=A=B=", mt_list_lock_next(A), "H=A|B=");
    NEEDS(2, "H=A=B=", mt_list_lock_prev(A), "H|A=B=");
    NEEDS(2, "H=A=B=", mt_list_lock_elem(A), "H>A<B=");
    NEEDS(4, "H=A=B=", mt_list_lock_full(A), "H|A|B=");
    NEEDS(2, "X=", mt_list_lock_full(X), "X|");
}

TEST(peeks_never_return_busy)
{
    NEEDS(1, "H=A=B=", assert_ptr_equal(mt_list_peek_next(A), B), "H=A=B=");
    NEEDS(1, "H=A=B=", assert_ptr_equal(mt_list_peek_prev(A), H), "H=A=B=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(adds),
        cmocka_unit_test(removals),
        cmocka_unit_test(locks),
        cmocka_unit_test(peeks_never_return_busy),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
