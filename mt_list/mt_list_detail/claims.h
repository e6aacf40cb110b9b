/* Claims: how a call that has waited long gets its turn.
 *
 * Such a call draws a ticket, and from then on claims each pointer that it tries to take. To every
 * call with a later ticket, or none, a claimed pointer looks busy. So the starving call gains its
 * pointers one by one, yet still holds none of them while it waits.
 *
 * Whoever holds what the starving call needs must be let through, or both would wait for ever. A
 * scan knows what it holds. Nobody knows what a caller holds, so a call gives way only for a time.
 *
 * Claims only delay. They carry no data, which is why every access here is relaxed.
 */
#ifndef MT_LIST_CLAIMS_H_
#define MT_LIST_CLAIMS_H_

#include "seam.h"

/* A claim is one word: a ticket in the high half, and in the low half a tag for the pointer. */
#define MT_LIST_TICKET_ ((uintptr_t)1 << sizeof(uintptr_t) * 4)
#define MT_LIST_ANY_TAG_ ((uintptr_t)1)

enum {
    MT_LIST_MOST_TAKES_ = 4 /* in one attempt */
};

struct mt_list_claims_ {
    uintptr_t starving; /* how many calls have a ticket. It is all that an uncontended call reads */
    uintptr_t tickets;
    uintptr_t places[MT_LIST_PLACES_] __attribute__((__aligned__(64))); /* a claim, or 0 */
};

/* Weak, so that all translation units and shared libraries have the same one. */
extern struct mt_list_claims_ mt_list_claims_;
__attribute__((__weak__, __visibility__("default"))) struct mt_list_claims_ mt_list_claims_;

/* A call whose first attempt has failed, or that has to look out for claims. */
struct mt_list_waiter_ {
    struct mt_list held; /* the link that a scan waits with, or NULLs */
    unsigned waits;
    enum mt_list_urgency_ urgency;
    uintptr_t ticket; /* with MT_LIST_ANY_TAG_; 0 until it starves */
    unsigned takes;   /* in this attempt */
    struct mt_list *const *claimed[MT_LIST_MOST_TAKES_];
};

static inline struct mt_list_waiter_ mt_list_new_waiter_(struct mt_list held)
{
    struct mt_list_waiter_ waiter = {held, 0, MT_LIST_PATIENT_, 0, 0, {NULL}};

    return waiter;
}

static inline int mt_list_anyone_starves_(void)
{
    return MT_LIST_HAS_CLAIMS_ && MT_LIST_LOAD_WORD_(&mt_list_claims_.starving, __ATOMIC_RELAXED);
}

/* ---- One claim ---- */

static inline uintptr_t *mt_list_place_of_(struct mt_list *const *slot)
{
    return &mt_list_claims_.places[MT_LIST_PLACE_(slot)];
}

static inline uintptr_t mt_list_with_tag_(uintptr_t claim, uintptr_t tag)
{
    return (claim & -MT_LIST_TICKET_) | (tag & (MT_LIST_TICKET_ - 1)) | MT_LIST_ANY_TAG_;
}

static inline int mt_list_covers_(uintptr_t claim, struct mt_list *const *slot)
{
    return claim == mt_list_with_tag_(claim, (uintptr_t)slot) ||
           claim == mt_list_with_tag_(claim, MT_LIST_ANY_TAG_);
}

static inline int mt_list_is_mine_(const struct mt_list_waiter_ *waiter, uintptr_t claim)
{
    return claim && mt_list_with_tag_(claim, MT_LIST_ANY_TAG_) == waiter->ticket;
}

/* Tickets wrap round, so it is their difference that counts. */
static inline int mt_list_is_ahead_(const struct mt_list_waiter_ *waiter, uintptr_t claim)
{
    return claim && (!waiter->ticket || (intptr_t)(claim - waiter->ticket) < 0);
}

/* Whether the pointer has a claim that is no later than that one. */
static inline int mt_list_is_claimed_by_(struct mt_list *const *slot, uintptr_t latest)
{
    uintptr_t claim = MT_LIST_LOAD_WORD_(mt_list_place_of_(slot), __ATOMIC_RELAXED);

    return mt_list_covers_(claim, slot) &&
           (intptr_t)((claim & -MT_LIST_TICKET_) - (latest & -MT_LIST_TICKET_)) <= 0;
}

/* ---- Claiming ---- */

static inline void mt_list_drop_claims_from_(struct mt_list_waiter_ *waiter, unsigned first)
{
    for (unsigned i = first; i < MT_LIST_MOST_TAKES_ && waiter->claimed[i]; i++) {
        uintptr_t *place = mt_list_place_of_(waiter->claimed[i]);
        uintptr_t claim = MT_LIST_LOAD_WORD_(place, __ATOMIC_RELAXED);

        if (mt_list_is_mine_(waiter, claim))
            MT_LIST_REPLACE_WORD_(place, claim, 0);
        waiter->claimed[i] = NULL;
    }
}

/* Claims the pointer if the call is starving and nobody is ahead. Returns what its place holds. */
static inline uintptr_t mt_list_claim_(struct mt_list_waiter_ *waiter, struct mt_list *const *slot)
{
    uintptr_t *place = mt_list_place_of_(slot);
    uintptr_t seen, claim;

    if (!waiter->ticket)
        return MT_LIST_LOAD_WORD_(place, __ATOMIC_RELAXED);
    if (waiter->claimed[waiter->takes] != slot) /* the list has changed since the last attempt */
        mt_list_drop_claims_from_(waiter, waiter->takes);
    waiter->claimed[waiter->takes++] = slot;
    do {
        seen = MT_LIST_LOAD_WORD_(place, __ATOMIC_RELAXED);
        claim = mt_list_with_tag_(waiter->ticket, (uintptr_t)slot);
        if (mt_list_is_mine_(waiter, seen) && seen != claim)
            claim = waiter->ticket; /* two of its pointers have one place */
        if (seen == claim || mt_list_is_ahead_(waiter, seen))
            return seen;
    } while (!MT_LIST_REPLACE_WORD_(place, seen, claim));
    return claim;
}

/* Whether the call must treat the pointer as busy. */
MT_LIST_OUT_OF_LINE_ int mt_list_gives_way_(struct mt_list_waiter_ *waiter,
                                            struct mt_list *const *slot)
{
    uintptr_t claim;

    if (!MT_LIST_HAS_CLAIMS_)
        return 0;
    claim = mt_list_claim_(waiter, slot);
    if (!mt_list_is_ahead_(waiter, claim))
        return 0;
    if (waiter->urgency == MT_LIST_OVERDUE_) {
        /* Its owner may be gone, as after a fork. If not, it claims again. */
        MT_LIST_REPLACE_WORD_(mt_list_place_of_(slot), claim, 0);
        return 0;
    }
    if (!mt_list_covers_(claim, slot))
        return 0;

    /* A later claim on its link must wait too, or a queue of scans would pass one after another. */
    return !waiter->held.next || !(mt_list_is_claimed_by_(&waiter->held.next->prev, claim) ||
                                   mt_list_is_claimed_by_(&waiter->held.prev->next, claim));
}

/* ---- Between attempts, and after the last ---- */

static inline void mt_list_wait_to_retry_(struct mt_list_waiter_ *waiter)
{
    waiter->takes = 0;
    waiter->urgency = MT_LIST_URGENCY_(waiter->waits);
    if (waiter->urgency != MT_LIST_PATIENT_ && !waiter->ticket) {
        MT_LIST_ADD_TO_WORD_(&mt_list_claims_.starving, 1, __ATOMIC_RELAXED);
        waiter->ticket = MT_LIST_ANY_TAG_ | MT_LIST_ADD_TO_WORD_(&mt_list_claims_.tickets,
                                                                 MT_LIST_TICKET_, __ATOMIC_RELAXED);
        /* It makes its claims at once, and goes back to short waits: others now wait for it. */
        waiter->waits = waiter->waits != 0;
        return;
    }
    if (waiter->held.next) /* NOLINT(bugprone-branch-clone): they differ in a normal build */
        MT_LIST_BACK_OFF_HOLDING_(waiter->waits);
    else
        MT_LIST_BACK_OFF_(waiter->waits);
    waiter->waits++;
}

static inline void mt_list_end_wait_(struct mt_list_waiter_ *waiter)
{
    if (waiter->ticket) {
        mt_list_drop_claims_from_(waiter, 0);
        MT_LIST_ADD_TO_WORD_(&mt_list_claims_.starving, UINTPTR_MAX, __ATOMIC_RELAXED);
    }
}

/* Makes attempts until one succeeds. If one has failed already, it waits first. */
#define MT_LIST_RETRY_UNTIL_(waiter, has_failed, succeeds) \
    do {                                                   \
        if (has_failed)                                    \
            mt_list_wait_to_retry_(waiter);                \
        while (!(succeeds))                                \
            mt_list_wait_to_retry_(waiter);                \
        mt_list_end_wait_(waiter);                         \
    } while (0)

#endif
