/* Steps take no time, but a thread may pause before one, and the thread whose pause ends first
 * runs. Lengths are of every order of magnitude, so one thread often sleeps through many turns of
 * the others. Each draw is a hash of the thread and its own count of steps: a change to one thread
 * leaves the pauses of the others where they were. */
#include "sched/strategy/recipe.h"

#include "sched/base/hash.h"
#include "sched/strategy/strategies.h"

enum {
    MOST_DRAWN_CHOICES = 256 /* then 0, which ends a scenario that chooses whether to go on */
};

/* Keeps apart the draws for one step. */
enum purpose {
    FOR_PAUSING,
    FOR_LENGTH,
    FOR_GIVING_WAY,
    FOR_ANSWERS
};

struct pace {
    const struct thread *thread; /* that has the slot */
    uint64_t wakes_at;
    uint32_t steps;
    uint32_t questions; /* since the last of them */
    bool has_paused;    /* before the next; or has been found to need no pause */
    uint8_t pause;
};

struct follower {
    struct strategy base;
    struct recipe recipe;

    struct {
        uint64_t seed, now;
        unsigned tempo, obstinacy;
        uint32_t steps; /* of all threads */
        size_t data_used;
        unsigned drawn_count, paced_count;
        struct mark last_step;
    } run;
    uint32_t mark_uses[UINT8_MAX];
    struct choices choices;
    struct {
        unsigned count, answer;
    } drawn[MOST_DRAWN_CHOICES];
    struct pace paces[MAX_THREADS];
};

struct recipe mt_sched_recipe_read(const uint8_t *bytes, size_t size)
{
    struct recipe recipe = {0};
    size_t used = least(size, sizeof recipe.head);

    memcpy(&recipe.head, bytes, used);
    recipe.marks = (const struct mark *)(bytes + used);
    recipe.mark_count = least(recipe.head.mark_count, (size - used) / sizeof(struct mark));
    used += recipe.mark_count * sizeof(struct mark);
    recipe.data = bytes + used;
    recipe.data_size = least(number_in(recipe.head.data_size, 2), size - used);
    return recipe;
}

static uint32_t draw(uint64_t seed, uint64_t a, uint64_t b)
{
    return (uint32_t)(hash_mix(hash_mix(hash_mix(seed, 1), a), b) * 0xbf58476d1ce4e5b9U >> 32);
}

/* ---- The program ---- */

/* Even odds seldom give a long program, or one that keeps to a few operations and operands. So
 * each kind of choice has leanings of its own. */
static unsigned draw_choice(struct follower *self, unsigned count)
{
    const struct recipe_head *head = &self->recipe.head;
    uint32_t seed = number_in(head->data_seed, 4), leanings = draw(seed, 0, count);
    unsigned index = self->run.drawn_count;

    if (index == MOST_DRAWN_CHOICES)
        return 0;

    uint32_t luck = draw(seed, 1, index);
    unsigned answer = draw(seed, 2, index) % count;
    if (!answer && leanings % 256 < head->boldness && luck % 4)
        answer = 1 + draw(seed, 3, index) % (count - 1);
    if (index && (leanings >> 8) % 256 < head->habit && (luck >> 8) % 2) {
        for (unsigned i = 0, from = luck >> 16; i < index; i++)
            if (self->drawn[(from + i) % index].count == count) {
                answer = self->drawn[(from + i) % index].answer;
                break;
            }
    }
    self->drawn[index].count = count;
    self->drawn[index].answer = answer;
    self->run.drawn_count++;
    return answer;
}

static unsigned choose(struct follower *self, unsigned count)
{
    const struct recipe *recipe = &self->recipe;
    struct choices *choices = &self->choices;
    size_t width = 1;

    while (width < 4 && (count - 1) >> 8 * width)
        width++;

    unsigned answer = self->run.data_used + width <= recipe->data_size
                          ? number_in(recipe->data + self->run.data_used, width) % count
                          : draw_choice(self, count);
    self->run.data_used += width;
    for (size_t i = 0; i < width && choices->size < MOST_NOTED_BYTES; i++) {
        choices->bytes[choices->size] = (uint8_t)(answer >> 8 * i);
        choices->kinds[choices->size++] = (uint8_t)(count + (count >> 8) * 101 + i);
    }
    return answer;
}

/* ---- The schedule ---- */

static struct pace *pace_of(struct follower *self, const struct thread *thread)
{
    while (self->run.paced_count <= thread->id)
        self->paces[self->run.paced_count++].thread = NULL;

    struct pace *pace = &self->paces[thread->id];
    if (pace->thread != thread)
        *pace = (struct pace){thread};
    return pace;
}

static uint32_t draw_for(const struct follower *self, const struct pace *pace, unsigned purpose)
{
    return draw(self->run.seed + purpose, pace->thread->serial, pace->steps);
}

/* Of several on one step, the last counts. */
static const struct mark *use_mark(struct follower *self, const struct thread *thread,
                                   uint32_t step, enum mark_kind kind)
{
    for (size_t i = self->recipe.mark_count; i--;) {
        const struct mark *mark = &self->recipe.marks[i];

        if (mark->thread == (uint8_t)thread->serial && mark->kind % MARK_KINDS == kind &&
            number_in(mark->step, 3) == step) {
            self->mark_uses[i] = self->run.steps + 1;
            return mark;
        }
    }
    return NULL;
}

static uint8_t draw_pause(const struct follower *self, const struct pace *pace, bool has_waited)
{
    const struct event *event = &pace->thread->pending;
    uint32_t luck = draw_for(self, pace, FOR_PAUSING);
    unsigned calm = self->run.tempo % 16, spread = self->run.tempo / 16 + 1;
    uint8_t length = (uint8_t)(1 + draw_for(self, pace, FOR_LENGTH) % (spread * PAUSE_UNIT));

    if (event->ends_execution && luck % 4) /* or it would cut most executions short */
        return (uint8_t)least((size_t)(spread + 4) * PAUSE_UNIT, LONG_PAUSE);
    if (has_waited)
        return event->kind == STEP_START || luck % 2 ? length : 0;

    return luck % (1U << calm) ? 0 : length;
}

/* A thread that yields, spins or has run for long goes behind another, which may be asleep. */
static uint64_t give_way(struct follower *self, const struct pace *pace, const struct view *view,
                         const struct thread_set *candidates)
{
    unsigned id = set_nth(candidates, draw_for(self, pace, FOR_GIVING_WAY) % set_count(candidates));
    uint64_t time = pace_of(self, view->threads[id])->wakes_at;

    if (self->run.obstinacy) { /* so that a bounded wait is sometimes seen to give up */
        self->run.obstinacy--;
        return self->run.now;
    }
    return 1 + (time > self->run.now ? time : self->run.now);
}

/* Settles when the thread is to take its pending step. */
static void pause_thread(struct follower *self, struct pace *pace, const struct view *view,
                         const struct thread_set *candidates)
{
    const struct mark *given = use_mark(self, pace->thread, pace->steps, MARK_PAUSE);
    bool has_waited = pace->thread->id != view->last;
    bool gives_way = !has_waited && view->continuing == NO_THREAD;

    pace->has_paused = true;
    pace->pause = given ? given->value : draw_pause(self, pace, has_waited);
    pace->wakes_at = gives_way ? give_way(self, pace, view, candidates) : self->run.now;
    if (pace->pause)
        pace->wakes_at += (8ULL + pace->pause % 8) << pace->pause / 8;
}

static void take_step(struct follower *self, struct pace *pace)
{
    const struct mark *rouse = use_mark(self, pace->thread, pace->steps, MARK_ROUSE);
    const struct mark *reseed = rouse ?: use_mark(self, pace->thread, pace->steps, MARK_RESEED);

    self->run.last_step = (struct mark){(uint8_t)pace->thread->serial, .value = pace->pause};
    put_number(self->run.last_step.step, sizeof self->run.last_step.step, pace->steps);
    if (self->run.now < pace->wakes_at)
        self->run.now = pace->wakes_at;
    if (reseed) {
        self->run.seed = hash_mix(self->run.seed + 1, (unsigned)reseed->kind << 8 | reseed->value);
        self->run.tempo = reseed->value;
    }
    for (unsigned id = 0; rouse && id < self->run.paced_count; id++)
        self->paces[id].has_paused = false;
    self->run.steps++;
    pace->steps++;
    pace->questions = 0;
    pace->has_paused = false;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct follower *self = (struct follower *)strategy;
    const struct recipe_head *head = &self->recipe.head;

    memset(&self->run, 0, sizeof self->run);
    self->run.seed = (uint64_t)number_in(head->schedule_seed, 4) << 32;
    self->run.tempo = head->tempo;
    self->run.obstinacy = head->obstinacy;
    self->choices.size = 0;
    memset(self->mark_uses, 0, self->recipe.mark_count * sizeof *self->mark_uses);
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct follower *self = (struct follower *)strategy;

    /* These steps must not count: a replay hands over an execution that has taken them. */
    if (view->thread_count == 1)
        return fair_choice(view);

    struct pace *first = pace_of(self, view->threads[set_next(candidates, 0)]);
    FOR_EACH_THREAD (id, candidates) {
        struct pace *pace = pace_of(self, view->threads[id]);

        if (!pace->has_paused)
            pause_thread(self, pace, view, candidates);
        if (pace->wakes_at < first->wakes_at ||
            (pace->wakes_at == first->wakes_at && id != view->last))
            first = pace;
    }
    take_step(self, first);
    return first->thread->id;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct follower *self = (struct follower *)strategy;

    if (question->kind == QUESTION_DATA)
        return choose(self, question->count);

    struct pace *pace = pace_of(self, question->asker);
    const struct mark *given = use_mark(self, pace->thread, pace->steps - 1, MARK_ANSWER);
    uint32_t luck = draw_for(self, pace, FOR_ANSWERS + pace->questions++);

    if (given)
        return given->value % question->count;
    if (!is_about_stores(question))
        return luck % question->count;
    return luck % 256 < self->recipe.head.staleness ? 1 + (luck >> 8) % (question->count - 1) : 0;
}

struct strategy *mt_sched_recipe_strategy(void)
{
    return strategy_new(
        sizeof(struct follower),
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});
}

void mt_sched_recipe_load(struct strategy *strategy, const uint8_t *bytes, size_t size)
{
    ((struct follower *)strategy)->recipe = mt_sched_recipe_read(bytes, size);
}

const struct choices *mt_sched_recipe_choices(const struct strategy *strategy)
{
    return &((const struct follower *)strategy)->choices;
}

const uint32_t *mt_sched_recipe_mark_uses(const struct strategy *strategy)
{
    return ((const struct follower *)strategy)->mark_uses;
}

struct mark mt_sched_recipe_last_step(const struct strategy *strategy)
{
    return ((const struct follower *)strategy)->run.last_step;
}
