/* Two threads publish to a list of subscribers at once, while a third subscriber comes and goes. */
#include <mt_list.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct subscriber {
    atomic_int received; /* scans run side by side, so what they write must be atomic */
    struct mt_list link;
};

static struct mt_list_shared subscribers = MT_LIST_SHARED_INIT(subscribers);

static void *publish(void *unused)
{
    struct subscriber *subscriber;

    for (int message = 0; message < 1000; message++)
        MT_LIST_FOR_EACH_ENTRY_SHARED (subscriber, &subscribers, link)
            subscriber->received++;
    return unused;
}

int main(void)
{
    static struct subscriber regular;
    pthread_t publishers[2];

    mt_list_shared_append(&subscribers, &regular.link);
    for (int i = 0; i < 2; i++)
        if (pthread_create(&publishers[i], NULL, publish, NULL))
            return 1;
    for (int visit = 0; visit < 100; visit++) {
        struct subscriber *guest = calloc(1, sizeof *guest);

        if (!guest)
            return 1;
        mt_list_shared_append(&subscribers, &guest->link);
        mt_list_shared_delete(&subscribers, &guest->link);
        free(guest); /* no scan is at it any more */
    }
    for (int i = 0; i < 2; i++)
        pthread_join(publishers[i], NULL);
    printf("the regular received %d of 2000 messages\n", regular.received);
    return 0;
}
