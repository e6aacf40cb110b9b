/* What claims need to know of the waits, or of the scheduler that stands in for them. */
#ifndef MT_LIST_URGENCY_H_
#define MT_LIST_URGENCY_H_

/* How long a call has waited. */
enum mt_list_urgency_ {
    MT_LIST_PATIENT_,
    MT_LIST_STARVING_, /* it claims the pointers that it needs */
    MT_LIST_OVERDUE_   /* and gives way to other claims no longer */
};

enum {
    MT_LIST_PLACES_ = 256 /* in the table of claims */
};

#endif
