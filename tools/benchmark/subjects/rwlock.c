/* An ordinary list under a pthread rwlock, of the default kind. */
#include <pthread.h>

typedef pthread_rwlock_t lock;
#define LOCK_INIT(rwlock) pthread_rwlock_init(rwlock, NULL)
#define LOCK pthread_rwlock_wrlock
#define LOCK_TO_READ pthread_rwlock_rdlock
#define UNLOCK pthread_rwlock_unlock

#include "tools/benchmark/subjects/under_lock.h"

const struct workload workloads[] = {READ_WORKLOADS, {0}};
