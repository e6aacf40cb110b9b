/* What a build with MT_LIST_HOOKED calls. mt_sched's list adapter defines these. */
#ifndef MT_LIST_HOOK_H_
#define MT_LIST_HOOK_H_

#include "call.h"
#include "urgency.h"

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
uintptr_t mt_list_hook_load_word_(const uintptr_t *word, int order, const char *file, int line);
uintptr_t mt_list_hook_add_to_word_(uintptr_t *word, uintptr_t n, int order, const char *file,
                                    int line);
int mt_list_hook_replace_word_(uintptr_t *word, uintptr_t old, uintptr_t value, const char *file,
                               int line);
int mt_list_hook_has_claims_(void);
enum mt_list_urgency_ mt_list_hook_urgency_(unsigned waits);
unsigned mt_list_hook_place_(struct mt_list *const *slot);
void mt_list_hook_wait_(const char *file, int line);
void mt_list_hook_enter_(const struct mt_list_call_ *call);
void mt_list_hook_leave_(const struct mt_list_call_ *call);

/* Under the scheduler no time passes, so the list's own tests count waits instead. */
struct mt_list_hook_limits_ {
    unsigned patience; /* after so many waits a call is starving */
    unsigned lease;    /* and after so many, overdue */
    unsigned places;   /* how much of the table of claims is used */
};

#define MT_LIST_HOOK_NEVER_ (~0U)

/* For the rest of this execution. */
void mt_list_hook_set_limits_(struct mt_list_hook_limits_ limits);

#ifdef __cplusplus
}
#endif

#define MT_LIST_ENTER_ mt_list_hook_enter_
#define MT_LIST_LEAVE_ mt_list_hook_leave_

#endif
