/* What the list's claims take from the clock and from addresses, decided without either. */
#ifndef SCHED_LIST_CLAIMS_H
#define SCHED_LIST_CLAIMS_H

#include <mt_list_detail/hook.h>

/* Every execution starts with no call ever starving. Claims only delay, so that hides no outcome.
 */
void mt_sched_claims_reset(void);

extern struct mt_list_hook_limits_ mt_sched_list_limits;

#endif
