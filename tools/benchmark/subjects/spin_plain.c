/* The stand-in for HAProxy's header: the list with its wait, and with no shortcuts. */
#include "tools/benchmark/subjects/spin_wait.h"

#include "tools/benchmark/subjects/no_shortcuts.h"

#include "tools/benchmark/subjects/on_mt_list.h"

const struct workload workloads[] = {SERVER_WORKLOADS, {0}};
