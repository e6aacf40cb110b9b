/* The scans. Each step to the next element is one operation of the history. */
#include "fuzz/list/steps.h"

struct scan {
    const struct call *call;
    bool locked;
    unsigned visits;
    struct event *step;        /* the one under way */
    uint8_t to_add[MAX_NODES]; /* removed, and to be added again once the scan is over */
    unsigned to_add_count;
};

static void begin_step(struct scan *scan, enum effect effect)
{
    uint8_t head = scan->call->is.at;

    scan->step = new_event(scan->call, effect, head);
    mt_sched_invoke(scan->step, "%s scan(%s): %s", scan->locked ? "locked" : "unlocked",
                    name_of(head), effect == LEFT_SCAN ? "leave" : "next");
}

/* A body may lock the second list from inside the first, and never the other way round. */
static bool may_dispose_in_body(const struct instruction *is)
{
    return is->fate == FREE || is->fate == LEAVE_DETACHED ||
           (is->at == LIST_1 && is->fate >= APPEND_TO_2);
}

static void remove_visited(struct scan *scan, uint8_t node)
{
    if (!claim(scan->call, node, scan->locked))
        return;
    if (may_dispose_in_body(&scan->call->is))
        dispose(scan->call, node, scan->locked);
    else if (scan->to_add_count < MAX_NODES)
        scan->to_add[scan->to_add_count++] = node;
    else
        mt_sched_fail("a scan removed more elements than exist");
}

/* The body of every scan. Returns whether to leave the loop. */
static bool visit(struct scan *scan, struct item **item)
{
    unsigned option = scan->call->is.option;
    uint8_t node = node_at(&(*item)->link);
    bool removes = (option & SCAN_REMOVES) >> (scan->visits % 4) & 1;
    bool leaves = ++scan->visits == (option & SCAN_STOP) / SCAN_STOP_1;

    scan->step->effect = removes ? SCANNED_OUT : VISITED;
    scan->step->chain[0] = node;
    mt_sched_respond("%s, %s", name_of(node), removes ? "removed" : "kept");
    if (removes) {
        *item = NULL;
        remove_visited(scan, node);
    } else {
        use_element(node);
    }
    begin_step(scan, leaves ? LEFT_SCAN : VISITED);
    return leaves;
}

#define DEFINE_LOOP(name, FOR_EACH)                                \
    static void name(struct scan *scan)                            \
    {                                                              \
        struct item *item;                                         \
        struct mt_list back;                                       \
                                                                   \
        FOR_EACH(item, link_of(scan->call->is.at), link, back)     \
        {                                                          \
            if (!visit(scan, &item))                               \
                continue;                                          \
            if (scan->call->is.option & SCAN_RETURNS)              \
                return;                                            \
            break;                                                 \
        }                                                          \
        mt_sched_assert(!item || scan->step->effect == LEFT_SCAN); \
    }

DEFINE_LOOP(loop_locked, MT_LIST_FOR_EACH_ENTRY_LOCKED)
DEFINE_LOOP(loop_unlocked, MT_LIST_FOR_EACH_ENTRY_UNLOCKED)
DEFINE_LOOP(loop_by_older_name, MT_LIST_FOR_EACH_ENTRY_SAFE)

void run_scan(const struct call *call)
{
    struct scan scan = {.call = call, .locked = call->is.operation == SCAN_LOCKED};

    begin_step(&scan, VISITED);
    if (!scan.locked)
        loop_unlocked(&scan);
    else if (call->is.option & OLDER_NAME)
        loop_by_older_name(&scan);
    else
        loop_locked(&scan);
    scan.step->chain[0] = call->is.at;
    mt_sched_respond("end");
    for (unsigned i = 0; i < scan.to_add_count; i++)
        dispose(call, scan.to_add[i], scan.locked);
}

/* The whole of a shared scan is one operation. */
void run_shared_scan(const struct call *call)
{
    unsigned stop = (call->is.option & SCAN_STOP) / SCAN_STOP_1;
    struct event *event = new_event(call, READ_FROM_START, LIST_1);
    const struct item *item;

    mt_sched_invoke(event, "shared scan(%s)", name_of(LIST_1));
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, shared_list(), link) {
        if (event->length == MAX_NODES - 1)
            mt_sched_fail("a shared scan goes round and round");
        event->chain[event->length] = node_at(&item->link);
        read_element(event->chain[event->length]);
        if (++event->length == stop)
            break;
    }
    mt_sched_respond("%u elements%s", event->length, item ? " so far" : "");
    if (!item)
        event->chain[event->length++] = LIST_1;
}
