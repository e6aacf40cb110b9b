/* Moves one whole list to the front of another, in constant time. A thread that pops the second
 * list meanwhile finds all of the moved elements there, or none. */
#include <mt_list.h>

#include <stdio.h>

struct word {
    const char *text;
    struct mt_list link;
};

static void move_to_front(struct mt_list *to, struct mt_list *from)
{
    struct mt_list *first = mt_list_behead(from);

    if (first)
        mt_list_insert_chain(to, first, first->prev); /* behead left the last one in first->prev */
}

int main(void)
{
    struct mt_list urgent = MT_LIST_HEAD_INIT(urgent), queue = MT_LIST_HEAD_INIT(queue);
    struct word words[] = {{.text = "one"}, {.text = "two"}, {.text = "three"}, {.text = "four"}};
    struct word *word;

    mt_list_append(&urgent, &words[0].link);
    mt_list_append(&urgent, &words[1].link);
    mt_list_append(&queue, &words[2].link);
    mt_list_append(&queue, &words[3].link);

    move_to_front(&queue, &urgent);

    while ((word = MT_LIST_POP(&queue, struct word *, link)))
        printf("%s%s", word->text, mt_list_isempty(&queue) ? "\n" : " ");
    return 0;
}
