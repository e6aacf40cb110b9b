/* An ordinary list under a pthread spinlock. */
#include <pthread.h>

typedef pthread_spinlock_t lock;
#define LOCK_INIT(spinlock) pthread_spin_init(spinlock, PTHREAD_PROCESS_PRIVATE)
#define LOCK pthread_spin_lock
#define UNLOCK pthread_spin_unlock

#include "tools/benchmark/subjects/under_lock.h"

const struct workload workloads[] = {SERVER_WORKLOADS, {0}};
