#include "sched/search/input.h"

#include "sched/strategy/recipe.h"
#include "sched/strategy/strategies.h"

/* In version 1 any bytes follow the tag. These are no text in any encoding, and no fuzzer would hit
 * on eight by chance. The version and the rules come after them, a byte each. */
static const char signature[] = "\xf7mts\xc0\x1a\x9d\xfe";

struct input mt_sched_input_open(const char *tag, struct span bytes)
{
    struct input input = {INPUT_READABLE, .version = 1, .rules_version = 1, .body = bytes};

    if (!span_take(&input.body, tag ?: ""))
        input.state = INPUT_LACKS_TAG;
    if (input.state != INPUT_READABLE || !span_take(&input.body, signature))
        return input;

    input.version = input.body.size > 0 ? (uint8_t)input.body.text[0] : 0;
    input.rules_version = input.body.size > 1 ? (uint8_t)input.body.text[1] : 0;
    if (input.version == LATEST_INPUT && input.rules_version >= 2 &&
        input.rules_version <= LATEST_RULES)
        input.body = span_after(input.body, 2);
    else
        input.state = INPUT_UNKNOWN;
    return input;
}

size_t mt_sched_input_start(const char *tag)
{
    return strlen(tag ?: "") + strlen(signature) + 2;
}

void mt_sched_input_write_start(const char *tag, uint8_t *bytes)
{
    struct span name = span_of(tag ?: "");

    memcpy(bytes, name.text, name.size);
    bytes += name.size;
    memcpy(bytes, signature, sizeof signature - 1);
    bytes += sizeof signature - 1;
    bytes[0] = LATEST_INPUT;
    bytes[1] = LATEST_RULES;
}

struct strategy *mt_sched_input_strategy(unsigned version)
{
    return version == 1 ? mt_sched_bytes_strategy() : mt_sched_recipe_strategy();
}

void mt_sched_input_load(struct strategy *strategy, const struct input *input)
{
    const uint8_t *body = (const uint8_t *)input->body.text;

    if (input->version == 1)
        mt_sched_bytes_load(strategy, body, input->body.size);
    else
        mt_sched_recipe_load(strategy, body, input->body.size);
}
