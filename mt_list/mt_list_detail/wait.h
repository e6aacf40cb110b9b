/* The default wait: spin a little, then yield, then sleep. */
#ifndef MT_LIST_WAIT_H_
#define MT_LIST_WAIT_H_

#include <errno.h>

#include "libc.h"

#define MT_LIST_WAIT(attempt) mt_list_wait_(attempt)

enum {
    MT_LIST_SPINS_ = 4,  /* attempts that spin: enough for a holder that is running */
    MT_LIST_YIELDS_ = 16 /* attempts that then yield, to a holder that was preempted */
};

static inline void mt_list_pause_(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory"); /* yield is a no-op on most cores; isb takes a while */
#else
    __asm__ volatile("" ::: "memory");
#endif
}

/* Colliding threads must not wait alike, so each one's stream depends on its own address. */
static inline uint32_t mt_list_random_(void)
{
    static __thread uint64_t state;

    state = state * 6364136223846793005U + ((uintptr_t)&state | 1);
    return (uint32_t)(((state ^ (state >> 29)) * 0x9e3779b97f4a7c15U) >> 32);
}

/* Yielding never reaches a holder of lower priority; sleeping does. */
static inline void mt_list_sleep_(unsigned microseconds)
{
    int state;

    /* Cancelled here, the caller would leave links cut for ever. */
    mt_list_set_cancel_state_(MT_LIST_CANCEL_DISABLE_, &state);
    mt_list_usleep_(microseconds);
    mt_list_set_cancel_state_(state, &state);
}

static __attribute__((__noinline__, __cold__, __unused__)) void mt_list_wait_(unsigned attempt)
{
    int saved_errno = errno;

    if (attempt < MT_LIST_SPINS_) {
        for (uint32_t n = 1 + mt_list_random_() % (16U << 2 * attempt); n; n--)
            mt_list_pause_();
    } else if (attempt < MT_LIST_SPINS_ + MT_LIST_YIELDS_) {
        mt_list_yield_();
    } else {
        unsigned sleeps = attempt - MT_LIST_SPINS_ - MT_LIST_YIELDS_;

        mt_list_sleep_(1 + mt_list_random_() % (32U << (sleeps < 5 ? sleeps : 5)));
    }
    errno = saved_errno;
}

#endif
