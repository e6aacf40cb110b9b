/* A fuzzer's input as a schedule. Data come from its front and turns from its back, so that a
 * mutation of the program leaves the schedule in place. Stored inputs depend on every detail
 * here; docs/files.md has the format. */
#include "sched/strategy/strategies.h"

enum {
    UNTIL_IT_STOPS = 31,
    FIRST_STALE_BYTE = 192
};

struct bytes {
    struct strategy base;
    const uint8_t *data, *front, *back;
    size_t size;
    unsigned last, steps_left;
};

static unsigned from_front(struct bytes *self)
{
    return self->front < self->back ? *self->front++ : 0;
}

static unsigned from_back(struct bytes *self)
{
    return self->front < self->back ? *--self->back : 0;
}

static bool begin(struct strategy *strategy)
{
    struct bytes *self = (struct bytes *)strategy;

    self->front = self->data;
    self->back = self->size ? self->data + self->size : self->data;
    self->steps_left = 0;
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct thread_set *candidates)
{
    struct bytes *self = (struct bytes *)strategy;

    if (self->steps_left && now.continuing == self->last) {
        self->steps_left -= self->steps_left != UNTIL_IT_STOPS;
        return self->last;
    }
    self->steps_left = 0;

    unsigned count = set_count(candidates);
    if (count == 1 || self->front == self->back)
        return mt_sched_fair_choice();

    unsigned byte = from_back(self);
    self->steps_left = byte >> 3;
    self->last = set_nth(candidates, (count > 8 ? from_back(self) : byte & 7) % count);
    return self->last;
}

static unsigned answer(struct strategy *strategy, const struct question *question)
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
