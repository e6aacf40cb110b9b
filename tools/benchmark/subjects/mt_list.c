/* The list as it ships. */
#include "tools/benchmark/subjects/on_mt_list.h"

const struct workload workloads[] = {SERVER_WORKLOADS, {0}};
