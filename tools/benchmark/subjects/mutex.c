/* An ordinary list under a pthread mutex. */
#include <pthread.h>

typedef pthread_mutex_t lock;
#define LOCK_INIT(mutex) pthread_mutex_init(mutex, NULL)
#define LOCK pthread_mutex_lock
#define UNLOCK pthread_mutex_unlock

#include "tools/benchmark/subjects/under_lock.h"

const struct workload workloads[] = {SERVER_WORKLOADS, READ_WORKLOADS, {0}};
