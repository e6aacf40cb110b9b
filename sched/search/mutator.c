/* libFuzzer's mutations change a few bytes, which suits a program. A schedule is better drawn anew.
 */
#include "sched/search/mutator.h"

#include "sched/base/sanitizers.h"
#include "sched/strategy/dice.h"

enum {
    LONGEST_DRAW = 40,
    MOST_GROWTH = 8
};

/* Engines that lack it never call a custom mutator either. */
OPTIONAL size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Appends random bytes to the first kept, and returns the new size. */
static size_t draw(struct dice *dice, uint8_t *data, size_t kept, size_t room)
{
    size_t size = least(kept + 1 + dice_below(dice, LONGEST_DRAW), room);

    while (kept < size)
        data[kept++] = (uint8_t)dice_bits(dice);
    return size;
}

size_t mt_sched_fuzz_mutate(const char *tag, uint8_t *data, size_t size, size_t room, unsigned seed)
{
    struct dice dice = {.state = seed};
    size_t tag_size = tag ? strlen(tag) : 0;

    if (room <= tag_size)
        return size;
    for (size_t i = 0; i < tag_size; i++)
        data[i] = (uint8_t)tag[i];
    data += tag_size;
    room -= tag_size;
    size = size > tag_size ? least(size - tag_size, room) : 0;

    switch (size ? dice_below(&dice, 4) : 0) {
    case 0:
        return tag_size + draw(&dice, data, 0, room);
    case 1:
        return tag_size + draw(&dice, data, dice_below(&dice, (uint32_t)size + 1), room);
    default:
        return tag_size + LLVMFuzzerMutate(data, size, least(size + MOST_GROWTH, room));
    }
}
