/* The list with nothing changed but its wait. */
#include "tools/benchmark/subjects/spin_wait.h"

#include "tools/benchmark/subjects/on_mt_list.h"

const struct workload workloads[] = {SERVER_WORKLOADS, {0}};
