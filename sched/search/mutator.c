/* Chooses what the next input is made from. libFuzzer spreads its effort over a corpus of hundreds,
 * while a deep bug is reached by pressing on from the rarest thing seen so far. So most inputs vary
 * the favourite, which has the rarest feature; some vary libFuzzer's offer; and some are new. */
#include "sched/search/mutator.h"

#include "sched/base/hash.h"
#include "sched/base/pages.h"
#include "sched/search/draft.h"

enum {
    REMEMBERED = 4096,
    FREQUENCY_WORTH_REMEMBERING = 16,
    CHILDREN_FOR_ONE_SIGHTING = 128, /* so that a favourite that leads nowhere loses its place */
    PERCENT_OFFERED = 20,
    PERCENT_NEW = 6,
    RUNS_MOSTLY_NEW = 80 /* a shallow bug is soonest found by unrelated tries */
};

/* libFuzzer offers only an input's bytes, so what it did is looked up by their hash. */
struct memory {
    uint64_t name; /* or 0 */
    struct account account;
};

static struct memory latest, *memories;
static struct chance chance;
static uint32_t runs;

static struct {
    bool exists;
    uint32_t children;
    struct draft draft;
    struct account account;
} favourite;

static uint64_t name_of(const struct input *input)
{
    uint64_t name = 0;

    for (size_t i = 0; i < input->body.size; i++)
        name = hash_mix(name + 1, (uint8_t)input->body.text[i]);
    return name | 1ULL << 63;
}

static const struct account *recall(const struct input *input)
{
    uint64_t name = name_of(input);

    if (latest.name == name)
        return &latest.account;
    if (memories && memories[name % REMEMBERED].name == name)
        return &memories[name % REMEMBERED].account;
    return NULL;
}

/* An input of version 1 gives its bytes as data, since it reads its choices in the same way. */
static void read_draft(struct draft *draft, const struct input *input)
{
    const uint8_t *body = (const uint8_t *)input->body.text;
    struct recipe recipe = {.data = body, .data_size = input->body.size};

    if (input->version == LATEST_INPUT)
        recipe = mt_sched_recipe_read(body, input->body.size);
    mt_sched_draft_read(draft, &recipe);
}

/* ---- The favourite ---- */

static uint64_t lowest_frequency(const struct account *account)
{
    size_t lowest = mt_sched_feature_frequency(account->rarest_branch);

    for (unsigned i = 0; i < account->moment_count; i++)
        lowest = least(lowest, mt_sched_feature_frequency(account->moments[i].feature));
    return lowest;
}

static void consider(const struct input *input, const struct account *account)
{
    if (favourite.exists &&
        lowest_frequency(account) >
            lowest_frequency(&favourite.account) + favourite.children / CHILDREN_FOR_ONE_SIGHTING)
        return;
    favourite.exists = true;
    favourite.children = 0;
    favourite.account = *account;
    read_draft(&favourite.draft, input);
}

void mt_sched_mutator_learn(const struct input *input, const struct account *account)
{
    latest.name = name_of(input);
    latest.account = *account;
    if (lowest_frequency(account) <= FREQUENCY_WORTH_REMEMBERING) {
        memories = memories ?: mt_sched_map(REMEMBERED * sizeof *memories);
        memories[latest.name % REMEMBERED] = latest;
    }
    consider(input, account);
    if (chance.most_steps < account->steps)
        chance.most_steps = account->steps;
    runs += runs < INT32_MAX;
}

/* ---- Mutating ---- */

static void make_draft(struct draft *draft, const struct input *offer)
{
    bool is_readable = offer->state == INPUT_READABLE;
    const struct account *account =
        is_readable && offer->version == LATEST_INPUT ? recall(offer) : NULL;
    unsigned lot = dice_below(&chance.dice, 100);

    if (account && account != &latest.account)
        consider(offer, account);
    if (!favourite.exists || lot < PERCENT_NEW ||
        dice_below(&chance.dice, RUNS_MOSTLY_NEW + runs) < RUNS_MOSTLY_NEW) {
        draft->data_size = 0;
        mt_sched_draft_redraw(draft, &chance);
    } else if (lot >= 100 - PERCENT_OFFERED && is_readable) {
        read_draft(draft, offer);
        if (account)
            mt_sched_draft_vary(draft, account, &chance);
        else
            mt_sched_draft_redraw(draft, &chance);
    } else {
        *draft = favourite.draft;
        favourite.children++;
        mt_sched_draft_vary(draft, &favourite.account, &chance);
    }
}

static size_t mutate_in_version_1(const char *tag, uint8_t *bytes, size_t size, size_t room)
{
    struct span name = span_of(tag ?: "");

    if (room <= name.size)
        return least(size, room);
    memcpy(bytes, name.text, name.size);
    size = size > name.size ? least(size, room) - name.size : 0;
    return name.size + LLVMFuzzerMutate(bytes + name.size, size, room - name.size);
}

size_t mt_sched_mutate(const char *tag, uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    static struct draft draft;
    struct input offer = mt_sched_input_open(tag, (struct span){(const char *)bytes, size});
    size_t start = mt_sched_input_start(tag);
    bool minimises = size > room; /* as -minimize_crash does, and the input must still fail */

    chance.dice.state = seed;
    if (minimises ? offer.version != LATEST_INPUT || room < start
                  : room < start + sizeof(struct recipe_head))
        return mutate_in_version_1(tag, bytes, size, room);
    if (minimises) {
        read_draft(&draft, &offer);
        mt_sched_draft_shorten(&draft, &chance);
    } else {
        chance.room = room - start;
        make_draft(&draft, &offer);
    }
    mt_sched_input_write_start(tag, bytes);
    return start + mt_sched_draft_write(&draft, bytes + start, room - start);
}
