#include "sched/core/current.h"

struct execution mt_sched_execution;
struct thread *mt_sched_running;
