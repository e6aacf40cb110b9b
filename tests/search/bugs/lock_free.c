/* Bugs in lock-free structures, which need several switches. */
#include <sched.h>
#include <stdatomic.h>

#include "bug.h"

/* ---- Work-stealing queues: the owner works at the tail, and thieves at the head ---- */

enum {
    TASKS = 4
};

static enum {
    FULL_TOO_LATE, /* the owner reuses a slot that a thief has claimed, but not read */
    UNLOCKED_POP,  /* the owner looks at the head before it claims the last task */
    UNLOCKED_THIEVES
} fault;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int head, tail;
static volatile int slots[2 * TASKS], capacity = 2, times_run[TASKS];

static bool uses_helpers; /* which leaves one line for every load, and one for every store */

__attribute__((noinline)) static int get_by_helper(atomic_int *variable)
{
    return atomic_fetch_add(variable, 0);
}

__attribute__((noinline)) static void set_by_helper(atomic_int *variable, int value)
{
    atomic_exchange(variable, value);
}

#define GET(variable) (uses_helpers ? get_by_helper(variable) : atomic_load(variable))
#define SET(variable, value) \
    (uses_helpers ? set_by_helper(variable, value) : atomic_store(variable, value))

static void grow(void)
{
    int tasks[TASKS], count = GET(&tail) - GET(&head);

    for (int i = 0; i < count; i++)
        tasks[i] = slots[(GET(&head) + i) % capacity];
    capacity *= 2;
    for (int i = 0; i < count; i++)
        slots[i] = tasks[i];
    SET(&head, 0);
    SET(&tail, count);
}

static void push_task(int task)
{
    if (GET(&tail) >= GET(&head) + capacity - (fault != FULL_TOO_LATE))
        LOCKED(&lock, grow());

    int end = GET(&tail);
    slots[end % capacity] = task;
    SET(&tail, end + 1);
}

static bool try_to_pop(void)
{
    int last = GET(&tail) - 1;
    bool seemed_there = fault == UNLOCKED_POP && GET(&head) <= last;

    SET(&tail, last);
    if (seemed_there || GET(&head) <= last) {
        times_run[slots[last % capacity]]++;
        return true;
    }
    SET(&tail, last + 1);
    return false;
}

static void pop_task(void)
{
    if (!try_to_pop())
        LOCKED(&lock, try_to_pop());
}

static void try_to_steal(void)
{
    int first = GET(&head);

    SET(&head, first + 1);
    if (first < GET(&tail))
        times_run[slots[first % capacity]]++;
    else
        SET(&head, first);
}

THREAD(steal_twice)
{
    for (int i = 0; i < 2; i++)
        if (fault == UNLOCKED_THIEVES)
            try_to_steal();
        else
            LOCKED(&lock, try_to_steal());
}

static void share_work(void)
{
    pthread_t thieves[] = {start(steal_twice, 0), start(steal_twice, 1)};

    for (int task = 0; task < TASKS; task += 2) {
        push_task(task);
        push_task(task + 1);
        pop_task();
    }
    for (int i = 0; i < TASKS / 2; i++)
        pop_task();
    for (int i = 0; i < 2; i++)
        pthread_join(thieves[i], NULL);
    for (int task = 0; task < TASKS; task++)
        assert(times_run[task] == 1);
}

BUG(stealing_full, 500, "times_run")
{
    fault = FULL_TOO_LATE;
    share_work();
}

BUG(stealing_helpers, 500, "times_run")
{
    uses_helpers = true;
    stealing_full();
}

BUG(stealing_pop, 500, "times_run")
{
    fault = UNLOCKED_POP;
    share_work();
}

BUG(stealing_thieves, 500, "times_run")
{
    fault = UNLOCKED_THIEVES;
    capacity = 2 * TASKS;
    share_work();
}

/* ---- A stack whose top can change and change back ---- */

static atomic_int top, below[3] = {1, 2, -1};
static volatile int owners[3];

static void use(int cell, intptr_t index)
{
    owners[cell] = (int)index;
    assert(owners[cell] == index);
}

static int pop_cell(void)
{
    int cell = top;

    while (cell >= 0 && !atomic_compare_exchange_strong(&top, &cell, below[cell]))
        continue;
    return cell;
}

static void push_cell(int cell)
{
    int old = atomic_load_explicit(&top, memory_order_acquire);

    do
        atomic_store_explicit(&below[cell], old, memory_order_release);
    while (!atomic_compare_exchange_strong(&top, &old, cell));
}

THREAD(borrow_twice)
{
    for (int round = 0; round < 2; round++) {
        int cell = pop_cell();

        if (cell >= 0) {
            use(cell, index);
            push_cell(cell);
        }
    }
}

BUG(aba, 20000, "owners")
{
    run_crowd(3, borrow_twice, NULL);
}

/* ---- A pop guards against that by taking the top's link first. It takes five preemptions to show
 * that this is not enough. The idea and its fault are those of SafeStack, from Dmitry Vyukov. ----
 */

static atomic_int cells_left = 3;

static int pop_guarded(void)
{
    while (atomic_load_explicit(&cells_left, memory_order_acquire) > 1) {
        int cell = atomic_load_explicit(&top, memory_order_acquire), expected = cell;
        int next = atomic_exchange(&below[cell], -1);

        if (next < 0) {
            sched_yield();
        } else if (atomic_compare_exchange_strong(&top, &expected, next)) {
            cells_left--;
            return cell;
        } else {
            atomic_exchange(&below[cell], next);
        }
    }
    return -1;
}

THREAD(borrow_guarded_twice)
{
    for (int round = 0; round < 2; round++) {
        int cell;

        while ((cell = pop_guarded()) < 0)
            sched_yield();
        use(cell, index);
        push_cell(cell);
        cells_left++;
    }
}

BUG(safestack, 500000, "owners")
{
    run_crowd(3, borrow_guarded_twice, NULL);
}
