/* Bugs that need whole critical sections in a certain order. */
#include "bug.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* ---- An audit that is wrong once both payments are in. Nobody joins the threads. ---- */

static int balance = 10;
static bool paid_in, paid_out;

THREAD(audit)
{
    LOCKED(&lock, assert(!paid_in || !paid_out || balance == 10));
}

THREAD(pay_in)
{
    LOCKED(&lock, balance += 5, paid_in = true);
}

THREAD(pay_out)
{
    LOCKED(&lock, balance -= 3, paid_out = true);
}

BUG(account, 50, "balance == 10")
{
    start(audit, 0);
    start(pay_in, 0);
    start(pay_out, 0);
}

/* ---- Three stations agree only if the token goes round in order. Nobody joins them. ---- */

static int token[3] = {1, 2, 1}, passes;

THREAD(first_station)
{
    LOCKED(&lock, token[0] = token[2] + 1, passes++);
}

THREAD(second_station)
{
    LOCKED(&lock, token[1] = token[0], passes++);
}

THREAD(third_station)
{
    LOCKED(&lock, token[2] = token[1], passes++);
}

THREAD(monitor)
{
    LOCKED(&lock, assert(passes < 3 || (token[0] == token[1] && token[1] == token[2])));
}

BUG(token_ring, 100, "passes < 3")
{
    start(first_station, 0);
    start(second_station, 0);
    start(third_station, 0);
    start(monitor, 0);
}

/* ---- A limit that two additions pass together ---- */

static int level;

THREAD(add)
{
    LOCKED(&lock, level += (int)index + 1);
}

THREAD(check_level)
{
    LOCKED(&lock, assert(level < 3));
}

BUG(lazy, 50, "level < 3")
{
    run_crowd(2, add, check_level);
}

/* ---- A flag says that the stack has had an item, and is taken to say that it has one ---- */

static int items[20], depth;
static bool has_items;

THREAD(push_ten)
{
    for (int i = 0; i < 10; i++)
        LOCKED(&lock, items[depth++] = i, has_items = true);
}

THREAD(pop_ten)
{
    for (int i = 0; i < 10; i++)
        LOCKED(&lock, if (has_items) assert(depth-- > 0));
}

BUG(stack, 50, "depth-- > 0")
{
    run_pair(push_ten, pop_ten);
}

/* ---- Two threads take turns, but the receiver counts the turns that it missed too ---- */

static int sent, received;
static bool is_senders_turn = true;

THREAD(send_seven)
{
    for (int i = 0; i < 7; i++)
        LOCKED(&lock, if (is_senders_turn) items[sent++] = i, is_senders_turn = false);
}

THREAD(receive_seven)
{
    for (int i = 0; i < 7; i++) {
        pthread_mutex_lock(&lock);
        if (!is_senders_turn)
            assert(items[received++] == i);
        is_senders_turn = true;
        pthread_mutex_unlock(&lock);
    }
}

BUG(circular_buffer, 50, "== i")
{
    run_pair(send_seven, receive_seven);
}

/* ---- A consumer runs dry between two items of a batch, and takes the batch for done ---- */

THREAD(produce_batch)
{
    for (int i = 0; i < 20; i++)
        LOCKED(&lock, items[sent++] = i);
}

THREAD(consume_batch)
{
    bool is_dry = false;

    for (int i = 0; i < 20 && !is_dry; i++)
        LOCKED(&lock, is_dry = received == sent, received += !is_dry);
    assert(received < 5 || received == 20);
}

BUG(queue, 200, "received == 20")
{
    run_pair(produce_batch, consume_batch);
}

/* ---- A signal that is sent before anyone waits ---- */

static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

THREAD(wait_unless_ready)
{
    bool is_ready;

    LOCKED(&lock, is_ready = has_items);
    if (!is_ready)
        LOCKED(&lock, pthread_cond_wait(&changed, &lock));
}

THREAD(announce)
{
    LOCKED(&lock, has_items = true);
    pthread_cond_signal(&changed);
}

BUG(lost_signal, 100, "deadlock")
{
    run_pair(wait_unless_ready, announce);
}

/* ---- Two consumers, and an if where a while should be ---- */

THREAD(take_one)
{
    pthread_mutex_lock(&lock);
    if (!depth)
        pthread_cond_wait(&changed, &lock);
    assert(depth-- > 0);
    pthread_mutex_unlock(&lock);
}

THREAD(put_two)
{
    for (int i = 0; i < 2; i++)
        LOCKED(&lock, depth++, pthread_cond_signal(&changed));
}

CASE(stolen_wake_up, "races=0:spurious=0:runs=200", 1, "depth-- > 0")
{
    run_crowd(2, take_one, put_two);
}

/* ---- Locks in opposite orders ---- */

static pthread_mutex_t other = PTHREAD_MUTEX_INITIALIZER;

THREAD(nest_forwards)
{
    LOCKED(&lock, LOCKED(&other, level++));
}

THREAD(nest_backwards)
{
    LOCKED(&other, LOCKED(&lock, level--));
}

BUG(deadlock, 20, "deadlock")
{
    run_pair(nest_forwards, nest_backwards);
}

static pthread_mutex_t forks[5];

THREAD(dine)
{
    LOCKED(&forks[index], LOCKED(&forks[(index + 1) % 5], items[index]++));
}

BUG(philosophers, 50, "deadlock")
{
    for (int i = 0; i < 5; i++)
        pthread_mutex_init(&forks[i], NULL);
    run_crowd(5, dine, NULL);
}

/* ---- The first of a group takes the room, but does so holding the door ---- */

static int inside[2];

THREAD(visit_room)
{
    LOCKED(&lock, if (++inside[index] == 1) pthread_mutex_lock(&other));
    LOCKED(&lock, if (--inside[index] == 0) pthread_mutex_unlock(&other));
}

BUG(two_groups, 50, "deadlock")
{
    run_crowds(2, visit_room, 2, do_nothing);
}
