/* What a build with MT_LIST_HOOKED calls. mt_sched's list adapter defines these. */
#ifndef MT_LIST_HOOK_H_
#define MT_LIST_HOOK_H_

#include "call.h"

#ifdef __cplusplus
extern "C" {
#endif

struct mt_list *mt_list_hook_load_(struct mt_list *const *slot, int order, const char *file,
                                   int line);
void mt_list_hook_store_(struct mt_list **slot, struct mt_list *value, int order, const char *file,
                         int line);
struct mt_list *mt_list_hook_exchange_(struct mt_list **slot, struct mt_list *value, int order,
                                       const char *file, int line);
struct mt_list *mt_list_hook_rewrite_(struct mt_list **slot, int order, const char *file, int line);
void mt_list_hook_fence_(int order);
void mt_list_hook_wait_(const char *file, int line);
void mt_list_hook_enter_(const struct mt_list_call_ *call);
void mt_list_hook_leave_(const struct mt_list_call_ *call);

#ifdef __cplusplus
}
#endif

#define MT_LIST_ENTER_ mt_list_hook_enter_
#define MT_LIST_LEAVE_ mt_list_hook_leave_

#endif
