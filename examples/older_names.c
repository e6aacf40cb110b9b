/* Code written for the older names needs only <mt_list_legacy.h>. */
#include <mt_list_legacy.h>

#include <stdio.h>

struct server {
    const char *name;
    struct mt_list link;
};

/* No other thread can see the list with both, or with neither. */
static void replace(struct server *old, struct server *fresh)
{
    struct mt_list ends = mt_list_cut_around(&old->link); /* now mt_list_lock_full */

    mt_list_connect_elem(&fresh->link, ends); /* now mt_list_unlock_full */
    mt_list_unlock_self(&old->link);
}

int main(void)
{
    struct mt_list servers = MT_LIST_HEAD_INIT(servers), back;
    struct server red = {.name = "red"}, green = {.name = "green"}, blue = {.name = "blue"};
    struct server *server;

    mt_list_append(&servers, &red.link);
    mt_list_append(&servers, &green.link);
    replace(&red, &blue);

    printf("servers:");
    MT_LIST_FOR_EACH_ENTRY_SAFE (server, &servers, link, back) /* now ..._LOCKED */
        printf(" %s", server->name);
    printf("\n");
    return 0;
}
