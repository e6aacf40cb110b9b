/* Which cores the threads get, and how far apart they are. */
#ifndef TOOLS_BENCHMARK_CORES_H
#define TOOLS_BENCHMARK_CORES_H

#include <stdint.h>

/* With a core for each thread, do not leave it to the kernel whether they really run at once. */
void take_own_core(int id, int threads);

/* How long a cache line takes to go from the first core to the second and back, or 0 with one core.
 * A virtual machine's cores move, so this changes from one second to the next. */
uint64_t round_trip_ns(void);

/* How long all cores together have been idle, to 10 ms; or 0 if the system does not say. */
uint64_t idle_ns(void);

#endif
