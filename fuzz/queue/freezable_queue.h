/* <mt_queue.h>, with a call to before_access() ahead of each of its accesses to a link. */
#ifndef FUZZ_QUEUE_FREEZABLE_QUEUE_H_
#define FUZZ_QUEUE_FREEZABLE_QUEUE_H_

#include <mt_list_detail/queue_seam.h>

static void before_access(void);

#define mt_queue_load_(...) (before_access(), mt_queue_load_(__VA_ARGS__))
#define mt_queue_swing_(...) (before_access(), mt_queue_swing_(__VA_ARGS__))
#define mt_queue_clear_(...) (before_access(), mt_queue_clear_(__VA_ARGS__))

#include <mt_queue.h>

#endif
