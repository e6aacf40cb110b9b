/* A program of its own, since one that has thread-local variables is run in another way. */
#include <errno.h>
#include <sched.h>
#include <stdatomic.h>

#include "case.h"

static _Thread_local int own = 7;
static int *_Atomic published;

THREAD(keep_own)
{
    assert(own == 7);
    errno = own = (int)index;
    printf("%d\n", own);
    sched_yield();
    assert(own == index && errno == index);
}

PASSES(each_thread_has_its_own, "runs=50")
{
    own = 1;
    run_crowd(3, keep_own, NULL);
    assert(own == 1);
}

static bool checks_last;

__attribute__((destructor)) static void check_last(void)
{
    assert(!checks_last || own == 7);
}

CASE(which_last_until_the_destructors, "", 1, "own == 7")
{
    checks_last = true;
    own = 0;
}

PASSES(even_among_many, "runs=2")
{
    run_crowd(150, keep_own, NULL);
}

THREAD(write_mains)
{
    assert(published != &own);
    *published = 8;
}

PASSES(and_can_share_its_address, "runs=5")
{
    published = &own;
    run_crowd(1, write_mains, NULL);
    assert(own == 8);
}
