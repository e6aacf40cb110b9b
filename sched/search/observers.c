#include "sched/memory/fences.h"
#include "sched/memory/frees.h"
#include "sched/memory/shadow.h"
#include "sched/report/names.h"
#include "sched/report/objects.h"
#include "sched/report/verdict.h"
#include "sched/search/subject.h"
#include "sched/sync/hang.h"

static void begin(const struct execution *execution)
{
    mt_sched_shadow_reset();
    mt_sched_fences_reset();
    mt_sched_names_reset(execution);
}

const struct observers mt_sched_observers = {.begin = begin,
                                             .end = mt_sched_release_freed,
                                             .fail_hang = mt_sched_fail_hang,
                                             .draft = mt_sched_draft,
                                             .in_focus = mt_sched_keep_scene,
                                             .word_failure = mt_sched_word_failure};
