/* A fuzzer's input as a schedule. Data are read from its front and turns from its back, so that a
 * mutation of the program leaves the first turns in place. The two may cross, so that even a short
 * input interleaves. Stored inputs depend on every detail here; docs/fuzzing.md has the format. */
#include "sched/strategy/strategies.h"

enum {
    UNTIL_IT_STOPS = 255,
    FIRST_STALE_BYTE = 192
};

/* A turn's steps after its first. Most bugs need a switch within a few accesses of a call's start.
 */
static const uint8_t run_lengths[32] = {0,
                                        0,
                                        0,
                                        0,
                                        0,
                                        1,
                                        1,
                                        1,
                                        1,
                                        2,
                                        2,
                                        2,
                                        3,
                                        3,
                                        3,
                                        4,
                                        4,
                                        5,
                                        5,
                                        6,
                                        7,
                                        8,
                                        9,
                                        10,
                                        12,
                                        14,
                                        17,
                                        24,
                                        40,
                                        UNTIL_IT_STOPS,
                                        UNTIL_IT_STOPS,
                                        UNTIL_IT_STOPS};

struct bytes {
    struct strategy base;
    const uint8_t *data;
    size_t size, front, back;
    unsigned last, steps_left;
};

static unsigned from_front(struct bytes *self)
{
    return self->front < self->size ? self->data[self->front++] : 0;
}

static unsigned from_back(struct bytes *self)
{
    return self->back ? self->data[--self->back] : 0;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct bytes *self = (struct bytes *)strategy;

    self->front = 0;
    self->back = self->size;
    self->steps_left = 0;
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct bytes *self = (struct bytes *)strategy;

    if (self->steps_left && view->continuing == self->last) {
        self->steps_left -= self->steps_left != UNTIL_IT_STOPS;
        return self->last;
    }
    self->steps_left = 0;

    unsigned count = set_count(candidates);
    if (count == 1 || !self->back)
        return fair_choice(view);

    unsigned byte = from_back(self);
    self->steps_left = run_lengths[byte >> 3];
    self->last = set_nth(candidates, (count > 8 ? from_back(self) : byte & 7) % count);
    return self->last;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct bytes *self = (struct bytes *)strategy;
    unsigned value = 0;

    if (question->kind == QUESTION_DATA) {
        for (unsigned shift = 0; shift < 32 && (question->count - 1) >> shift; shift += 8)
            value |= from_front(self) << shift;
        return value % question->count;
    }
    value = from_back(self);
    if (question->kind == QUESTION_STORE)
        return value < FIRST_STALE_BYTE ? 0 : 1 + value % (question->count - 1);
    return value % question->count;
}

struct strategy *mt_sched_bytes_strategy(void)
{
    return strategy_new(
        sizeof(struct bytes),
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});
}

void mt_sched_bytes_load(struct strategy *bytes, const uint8_t *data, size_t size)
{
    ((struct bytes *)bytes)->data = data;
    ((struct bytes *)bytes)->size = size;
}
