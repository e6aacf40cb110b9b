/* MT_LIST_DEBUG: the misuse that can be told safely on real threads. The node keeps its layout,
 * so who holds a pointer is noted on the side. Atomics here are relaxed: they carry no data, and
 * must not add an ordering that would hide a race from ThreadSanitizer. */
#ifndef MT_LIST_DEBUG_H_
#define MT_LIST_DEBUG_H_

#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

#include "call.h"

#ifndef MT_LIST_DEBUG_TIMEOUT_MS
#define MT_LIST_DEBUG_TIMEOUT_MS 10000
#endif

/* A thread may pass a locked element on for another to unlock, so give that time to happen. */
#define MT_LIST_DEBUG_HANDOVER_MS_ \
    ((MT_LIST_DEBUG_TIMEOUT_MS) < 1000 ? (MT_LIST_DEBUG_TIMEOUT_MS) / 2 : 500)

#define MT_LIST_ENTER_ mt_list_debug_enter_
#define MT_LIST_LEAVE_ mt_list_debug_leave_

enum {
    MT_LIST_DEBUG_VISITS_ = 16
};

struct mt_list_debug_thread_ {
    const struct mt_list_call_ *call;
    struct mt_list *const *busy_slot; /* what its last attempt found locked, if anything */
    int64_t waiting_since_ms;
    uintptr_t visits[MT_LIST_DEBUG_VISITS_]; /* heads of shared lists that it is in; +1 to change */
    unsigned visits_unnoted;                 /* for want of room */
};

/* Weak, so that all translation units share them. A holder's note may be overwritten by another
 * pointer's; a wait on it then ends in the timeout instead. */
extern __thread struct mt_list_debug_thread_ mt_list_debug_self_;
extern uintptr_t mt_list_debug_holders_[4096];
__attribute__((__weak__)) __thread struct mt_list_debug_thread_ mt_list_debug_self_;
__attribute__((__weak__)) uintptr_t mt_list_debug_holders_[4096];

static inline uintptr_t *mt_list_debug_note_for_(struct mt_list *const *slot)
{
    return &mt_list_debug_holders_[(uint64_t)(uintptr_t)slot * 0x9e3779b97f4a7c15U >> 52];
}

/* One word that says both which pointer and that this thread holds it. */
static inline uintptr_t mt_list_debug_my_note_(struct mt_list *const *slot)
{
    return (uintptr_t)slot + (uintptr_t)&mt_list_debug_self_ * 0x9e3779b1U;
}

static __attribute__((__noreturn__, __cold__, __unused__)) void
mt_list_debug_abort_(const char *problem, const void *where)
{
    const struct mt_list_call_ *call = mt_list_debug_self_.call;

    if (call)
        (void)fprintf(stderr, "%s:%d: %s(%p): ", call->file, call->line, call->name,
                      (const void *)call->node);
    else /* called through a function pointer */
        (void)fputs("mt_list: ", stderr);
    (void)fprintf(stderr, "%s (%p)\n", problem, where);
    abort();
}

static inline struct mt_list *mt_list_debug_loaded_(struct mt_list *const *slot,
                                                    struct mt_list *value)
{
    if (mt_list_call_is_misled_(mt_list_debug_self_.call, value))
        mt_list_debug_abort_("finds a pointer changed or locked outside mt_list_begin_change",
                             slot);
    if (value == MT_LIST_BUSY)
        mt_list_debug_self_.busy_slot = slot;
    return value;
}

static inline void mt_list_debug_storing_(struct mt_list **slot, const struct mt_list *value)
{
    uintptr_t note = value == MT_LIST_BUSY ? mt_list_debug_my_note_(slot) : 0;

    __atomic_store_n(mt_list_debug_note_for_(slot), note, __ATOMIC_RELAXED);
}

static inline struct mt_list *mt_list_debug_exchanged_(struct mt_list **slot, struct mt_list *old)
{
    if (old != MT_LIST_BUSY)
        mt_list_debug_storing_(slot, MT_LIST_BUSY);
    return mt_list_debug_loaded_(slot, old);
}

static inline void mt_list_debug_waiting_(unsigned attempt)
{
    struct mt_list_debug_thread_ *self = &mt_list_debug_self_;
    struct mt_list *const *slot = self->busy_slot;
    uintptr_t note = __atomic_load_n(mt_list_debug_note_for_(slot), __ATOMIC_RELAXED);
    struct timeval now;
    int64_t waited_ms;

    self->busy_slot = NULL;
    gettimeofday(&now, NULL);
    waited_ms = (int64_t)now.tv_sec * 1000 + now.tv_usec / 1000 - self->waiting_since_ms;
    if (attempt == 0)
        self->waiting_since_ms += waited_ms;
    else if (note == mt_list_debug_my_note_(slot) && waited_ms >= MT_LIST_DEBUG_HANDOVER_MS_)
        mt_list_debug_abort_("waits for a pointer that this thread holds", slot);
    else if (waited_ms > (MT_LIST_DEBUG_TIMEOUT_MS))
        mt_list_debug_abort_(slot ? "waited longer than MT_LIST_DEBUG_TIMEOUT_MS for a pointer"
                                  : "waited longer than MT_LIST_DEBUG_TIMEOUT_MS for its turn",
                             slot);
}

/* Aborts unless one of node's pointers is locked. It may instead lead to or_else, if that is node
 * itself or has its pointer back locked, as after lock_elem. */
static inline void mt_list_debug_expect_locked_(const struct mt_list *node, int next,
                                                const struct mt_list *or_else)
{
    const struct mt_list *value;

    if (!node)
        mt_list_debug_abort_("unlocks a link that is not locked: an end is NULL", node);
    value = __atomic_load_n(next ? &node->next : &node->prev, __ATOMIC_RELAXED);
    if (or_else && value == or_else) {
        if (or_else == node)
            return;
        value = __atomic_load_n(next ? &or_else->prev : &or_else->next, __ATOMIC_RELAXED);
    }
    if (value != MT_LIST_BUSY)
        mt_list_debug_abort_("unlocks a pointer that is not locked, in this node", node);
}

/* Replaces one of this thread's notes, and returns whether there was such a one. */
static inline int mt_list_debug_note_visit_(uintptr_t old, uintptr_t note)
{
    for (int i = 0; i < MT_LIST_DEBUG_VISITS_; i++) {
        if (mt_list_debug_self_.visits[i] == old) {
            mt_list_debug_self_.visits[i] = note;
            return 1;
        }
    }
    return 0;
}

static inline void mt_list_debug_begin_visit_(const struct mt_list *head, int changes)
{
    uintptr_t note = (uintptr_t)head;

    if (mt_list_debug_note_visit_(note, 0) || mt_list_debug_note_visit_(note + 1, 0))
        mt_list_debug_abort_("is inside this thread's own scan or change of that list", head);
    if (!mt_list_debug_note_visit_(0, note + (uintptr_t)changes))
        mt_list_debug_self_.visits_unnoted++;
}

static inline void mt_list_debug_end_visit_(const struct mt_list *head, int changes)
{
    if (!mt_list_debug_note_visit_((uintptr_t)head + (uintptr_t)changes, 0) &&
        !mt_list_debug_self_.visits_unnoted--)
        mt_list_debug_abort_("ends what this thread has not begun", head);
}

static inline void mt_list_debug_enter_(const struct mt_list_call_ *call)
{
    const struct mt_list *node = call->node;
    const struct mt_list *or_else = NULL;

    mt_list_debug_self_.call = call;
    if (call->role == MT_LIST_ROLE_UNLOCK_FULL_ || call->role == MT_LIST_ROLE_UNLOCK_SELF_)
        or_else = node;
    if (mt_list_call_adds_private_(call) || call->role == MT_LIST_ROLE_TRY_ADD_) {
        if (call->first == node || call->last == node)
            mt_list_debug_abort_("adds an element next to itself", node);
    } else if (call->role == MT_LIST_ROLE_UNLOCK_LINK_ || call->role == MT_LIST_ROLE_UNLOCK_FULL_) {
        mt_list_debug_expect_locked_(call->ends.prev, 1, or_else);
        mt_list_debug_expect_locked_(call->ends.next, 0, or_else);
    } else if (call->role == MT_LIST_ROLE_UNLOCK_ELEM_ || call->role == MT_LIST_ROLE_UNLOCK_SELF_) {
        mt_list_debug_expect_locked_(node, 1, or_else);
        mt_list_debug_expect_locked_(node, 0, or_else);
    } else if (mt_list_call_begins_visit_(call)) {
        mt_list_debug_begin_visit_(node, call->role == MT_LIST_ROLE_BEGIN_CHANGE_);
    } else if (call->role == MT_LIST_ROLE_END_CHANGE_ || call->role == MT_LIST_ROLE_END_READ_) {
        mt_list_debug_end_visit_(node, call->role == MT_LIST_ROLE_END_CHANGE_);
    }
}

static inline void mt_list_debug_leave_(const struct mt_list_call_ *call)
{
    (void)call;
    mt_list_debug_self_.call = NULL;
}

#endif
