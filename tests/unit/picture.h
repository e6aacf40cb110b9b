/* List states as strings. A picture is rings separated by spaces; in a ring, each node's letter is
 * followed by the state of its link to the next node, and the last link leads back to the first.
 *
 *     A=B   joined              A>B   only B.prev is locked      A.B   A.next is NULL
 *     A|B   both ends locked    A<B   only A.next is locked
 *
 * So "H=A=B= X=" is a list of two and a detached X. A node that is left out holds rubbish.
 */
#ifndef TESTS_UNIT_PICTURE_H
#define TESTS_UNIT_PICTURE_H

#include <mt_list.h>
#include <string.h>

#include "tests/cmocka.h"

enum {
    LETTERS = 26
};

struct item {
    char letter;
    struct mt_list link;
};

static struct item items[LETTERS];

#define ITEM(letter) (&items[(letter) - 'A'])
#define NODE(letter) (&ITEM(letter)->link)
#define A NODE('A')
#define B NODE('B')
#define C NODE('C')
#define H NODE('H')
#define X NODE('X')
#define Y NODE('Y')
#define Z NODE('Z')

static inline char letter_of(const struct mt_list *node)
{
    for (int i = 0; i < LETTERS; i++)
        if (node == &items[i].link)
            return items[i].letter;
    if (node == MT_LIST_BUSY)
        return '!';
    return node ? '?' : '0';
}

static inline void parse_picture(const char *picture, struct mt_list nodes[LETTERS])
{
    memset(nodes, 0x58, LETTERS * sizeof(*nodes));
    while (*picture) {
        size_t length = strcspn(picture, " ");

        for (size_t i = 0; i < length; i += 2) {
            char from = picture[i], link = picture[i + 1], to = picture[(i + 2) % length];
            struct mt_list *next = link == '.' ? NULL : NODE(to);

            nodes[from - 'A'].next = strchr("|<", link) ? MT_LIST_BUSY : next;
            nodes[to - 'A'].prev = strchr("|>", link) ? MT_LIST_BUSY : NODE(from);
        }
        picture += length + (picture[length] == ' ');
    }
}

static inline void given(const char *picture)
{
    struct mt_list nodes[LETTERS];

    parse_picture(picture, nodes);
    for (int i = 0; i < LETTERS; i++) {
        items[i].letter = (char)('A' + i);
        items[i].link = nodes[i];
    }
}

/* The letter of the first node that is not as in the picture, or 0. */
static inline char first_difference(const char *picture)
{
    struct mt_list nodes[LETTERS];

    parse_picture(picture, nodes);
    for (int i = 0; i < LETTERS; i++)
        if (nodes[i].next != items[i].link.next || nodes[i].prev != items[i].link.prev)
            return items[i].letter;
    return 0;
}

static inline void expect_at(const char *picture, const char *file, int line)
{
    char wrong = first_difference(picture);

    if (wrong)
        fail_msg("%s:%d: expected %s, but %c.prev is %c and %c.next is %c", file, line, picture,
                 wrong, letter_of(NODE(wrong)->prev), wrong, letter_of(NODE(wrong)->next));
}

#define expect(picture) expect_at(picture, __FILE__, __LINE__)

#define expect_ends(ends, before, after)            \
    do {                                            \
        struct mt_list actual_ends = (ends);        \
        assert_ptr_equal(actual_ends.prev, before); \
        assert_ptr_equal(actual_ends.next, after);  \
    } while (0)

/* One line of a table of transitions. */
#define CHANGES(before, call, after) (given(before), (void)(call), expect(after))
#define RETURNS(before, call, result, after)                      \
    do {                                                          \
        given(before);                                            \
        assert_int_equal((uintptr_t)(call), (uintptr_t)(result)); \
        expect(after);                                            \
    } while (0)
#define LOCKS(before, call, prev, next, after) \
    do {                                       \
        given(before);                         \
        expect_ends(call, prev, next);         \
        expect(after);                         \
    } while (0)

static inline struct mt_list ends_of(struct mt_list *prev, struct mt_list *next)
{
    struct mt_list ends = {next, prev};

    return ends;
}

#endif
