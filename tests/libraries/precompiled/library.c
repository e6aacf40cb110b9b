#include "library.h"

#include <linux/futex.h>
#include <sched.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

void futex_lock(int *lock)
{
    if (__sync_bool_compare_and_swap(lock, 0, 1))
        return;
    while (__atomic_exchange_n(lock, 2, __ATOMIC_ACQUIRE))
        syscall(SYS_futex, lock, FUTEX_WAIT_PRIVATE, 2, NULL);
}

void futex_unlock(int *lock)
{
    if (__atomic_exchange_n(lock, 0, __ATOMIC_RELEASE) == 2)
        syscall(SYS_futex, lock, FUTEX_WAKE_PRIVATE, 1);
}

void spin_lock(int *lock)
{
    while (__atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE))
        while (__atomic_load_n(lock, __ATOMIC_RELAXED))
            __builtin_ia32_pause();
}

void spin_unlock(int *lock)
{
    __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
}

bool drop_reference(int *count)
{
    return __atomic_sub_fetch(count, 1, __ATOMIC_ACQ_REL) == 0;
}

void set_bit(int *bits, int bit)
{
    __atomic_fetch_or(bits, 1 << bit, __ATOMIC_RELEASE);
}

void store_plainly(int *word, int value)
{
    __atomic_store_n(word, value, __ATOMIC_RELEASE);
}

int load_plainly(const int *word)
{
    return __atomic_load_n(word, __ATOMIC_ACQUIRE);
}

long await_slowly(const int *word)
{
    long yields = 0;

    for (; !__atomic_load_n(word, __ATOMIC_ACQUIRE); yields++)
        sched_yield();
    return yields;
}

unsigned long count_cycles(void)
{
    return __builtin_ia32_rdtsc();
}

long call_directly(long number)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(0) : "rcx", "r11", "memory");
    return number;
}

/* ---- Shapes ---- */

/* The flags, a vector register and the red zone are all in use across it. */
static bool keeps_state(double number)
{
    static int global;
    double in_register = number;
    volatile double in_red_zone = number;
    uint16_t on_stack = 7, taken = 9;
    bool has_carry;

    __asm__ volatile("stc; lock incl %[global]; xchg %[taken], %[on_stack]; mfence; setc %[carry]"
                     : [global] "+m"(global), [on_stack] "+m"(on_stack), [taken] "+r"(taken),
                       [carry] "=q"(has_carry), "+x"(in_register));
    return has_carry && in_register == number && in_red_zone == number && taken == 7 &&
           on_stack == 9 && global > 0;
}

/* What follows the exchange is the target of a jump, so its bytes cannot be borrowed. */
static bool keeps_target(long skips)
{
    long word = 1, taken = 2;

    __asm__ volatile("test %[skips], %[skips]; jnz 1f; xchg %[taken], (%[word]); 1: inc %[taken]"
                     : [taken] "+r"(taken)
                     : [word] "r"(&word), [skips] "r"(skips)
                     : "memory");
    return skips ? taken == 3 && word == 1 : taken == 2 && word == 2;
}

/* Nor can those before it, so the way to its detour is by the padding. */
static bool hops(long skips)
{
    long word = 1, taken = 2;

    __asm__ volatile("test %[skips], %[skips]; jnz 2f; jmp 1f; .nops 5;"
                     "1: xchg %[taken], (%[word]); 2: inc %[taken]"
                     : [taken] "+r"(taken)
                     : [word] "r"(&word), [skips] "r"(skips)
                     : "memory");
    return taken == 2 && word == 2;
}

/* A case of a switch is a target that only a table names. */
__attribute__((noinline)) static int fall_through(int *word, int start)
{
    int taken = 5;

    __asm__("" : "+r"(word), "+r"(taken)); /* or each case would get a copy that knows them */
    switch (start) {
    case 0:
        __asm__ volatile("xchg %0, (%1)" : "+r"(taken) : "r"(word) : "memory");
        __attribute__((fallthrough));
    case 1:
        __asm__ volatile("xchg %0, (%1)" : "+r"(taken) : "r"(word) : "memory");
        __attribute__((fallthrough));
    case 2:
        __asm__ volatile("inc %0" : "+r"(taken));
        __attribute__((fallthrough));
    case 3:
        __asm__ volatile("inc %0" : "+r"(taken));
        __attribute__((fallthrough));
    case 4:
        __asm__ volatile("inc %0" : "+r"(taken));
        __attribute__((fallthrough));
    default:
        return taken;
    }
}

bool updates_work(void)
{
    volatile int start = 0;

    return keeps_state(start + 0.5) && keeps_target(start) && keeps_target(start + 1) &&
           hops(start) && fall_through(&(int){1}, start) == 8 &&
           fall_through(&(int){1}, start + 1) == 4 && fall_through(&(int){1}, start + 2) == 8;
}
