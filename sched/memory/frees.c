#include "sched/memory/frees.h"

#include "sched/memory/races.h"

static struct held_block {
    struct held_block *older;
    void *block;
    void (*release)(void *);
} *held;

/* The records of forgotten blocks, linked through their accesses. */
static struct access *spare_records;

static struct free_record *new_record(void)
{
    struct access *spare = spare_records;

    if (!spare)
        return arena_allocate(sizeof(struct free_record));
    spare_records = spare->next;
    return (struct free_record *)spare;
}

/* Even an empty block has a granule to itself. */
static void visit_block(const void *block, size_t size, struct visitor *visitor)
{
    mt_sched_shadow_visit(block, size ?: 1, visitor);
}

/* ---- Freeing ---- */

struct freeing {
    struct visitor visitor;
    struct thread *thread;
    struct free_record *record;
};

static struct access *free_span(struct visitor *visitor, const char *start, struct access *history)
{
    const struct freeing *freeing = (const struct freeing *)visitor;

    if (!is_a_free(history))
        mt_sched_check_against(freeing->thread, start, history, &freeing->record->access);
    return &freeing->record->access;
}

static void free_granule(struct visitor *visitor, struct granule *granule)
{
    if (granule->freed) /* in an earlier life */
        granule_forget(granule);
    granule->freed =
        (struct free_record *)free_span(visitor, granule_start(granule), granule->accesses);
}

void mt_sched_free_block(struct thread *self, void *block, size_t size, void (*release)(void *),
                         struct position at)
{
    bool is_step = take_plain_step(self, STEP_FREE, block, size, at);

    if (self->execution->plan.trace && !mt_sched_is_freed(block))
        mt_sched_trace_touch(self, TOUCH_FREE, block, size, at);
    TRACE_ROW(self, is_step ? ROW_STEP : ROW_NOTE, at, "frees {}", BLOCK(block));
    if (mt_sched_is_freed(block))
        FAIL(FAILURE_DOUBLE_FREE, at, "T{} frees {}, but {}.", self->id, BLOCK(block),
             mt_sched_how_freed(block));

    struct free_record *record = new_record();
    *record = (struct free_record){access_by(self, WHOLE_GRANULE, ACCESS_FREE, 0, at)};
    if (self->execution->adapter)
        record->circumstance = self->execution->adapter->freeing(block, size);
    visit_block(block, size, &(struct freeing){{free_granule, free_span}, self, record}.visitor);
    if (release) {
        struct held_block *latest = arena_allocate(sizeof *latest);

        *latest = (struct held_block){held, block, release};
        held = latest;
    }
}

void mt_sched_release_freed(void)
{
    for (; held; held = held->older)
        held->release(held->block);
    spare_records = NULL;
}

/* ---- Forgetting ---- */

static struct access *forget_span(struct visitor *visitor, const char *start,
                                  struct access *history)
{
    return NULL;
}

static void forget_granule(struct visitor *visitor, struct granule *granule)
{
    granule_forget(granule);
}

void mt_sched_forget_block(const void *block, size_t size)
{
    struct free_record *record = mt_sched_free_record_at(block);

    visit_block(block, size, &(struct visitor){forget_granule, forget_span});
    if (record) {
        record->access.next = spare_records;
        spare_records = &record->access;
    }
}
