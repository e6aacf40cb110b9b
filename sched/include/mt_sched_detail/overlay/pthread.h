/* Most programs ignore which thread a barrier picks as its serial one, and then the order of
 * arrival need not be searched. The compiler tells us: it drops a call to a const function whose
 * result is unused. SPDX-License-Identifier: MIT */
#pragma GCC system_header
#include_next <pthread.h>

#if defined(PTHREAD_BARRIER_SERIAL_THREAD) && !defined(pthread_barrier_wait)
__BEGIN_DECLS
int mt_sched_barrier_wait_(pthread_barrier_t *) __attribute__((__nothrow__));
int mt_sched_barrier_result_(int) __attribute__((__const__, __nothrow__));
__END_DECLS
#define pthread_barrier_wait(...) mt_sched_barrier_result_(mt_sched_barrier_wait_(__VA_ARGS__))
#endif
