/* A mistake that would hang in silence. MT_LIST_DEBUG aborts instead, and names the call. */
#define MT_LIST_DEBUG
#include <mt_list.h>

struct timer {
    int expired;
    struct mt_list link;
};

int main(void)
{
    struct mt_list timers = MT_LIST_HEAD_INIT(timers), back;
    struct timer only = {.expired = 1}, *timer;

    mt_list_append(&timers, &only.link);
    MT_LIST_FOR_EACH_ENTRY_LOCKED (timer, &timers, link, back) {
        if (timer->expired)
            mt_list_delete(&timer->link); /* wrong: the scan holds it. Write timer = NULL. */
    }
    return 0;
}
