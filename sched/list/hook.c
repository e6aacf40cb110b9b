/* The list's hook. Each access becomes a step, which the adapter notes and checks. */
#include "sched/list/chances.h"
#include "sched/list/claims.h"
#include "sched/list/misuse.h"
#include "sched/list/picture.h"
#include "sched/list/shared.h"
#include "sched/list/waits.h"
#include "sched/memory/fences.h"
#include "sched/memory/order.h"

static struct caller *callers[MAX_THREADS];

static const char *freeing(const void *block, size_t size)
{
    bool linked = false;

    for (size_t offset = 0; offset + sizeof(struct mt_list) <= size; offset += sizeof(void *)) {
        struct node *node = node_at((const struct mt_list *)((const char *)block + offset));

        if (node) {
            linked |= mt_sched_is_linked(node);
            node->freed = true;
        }
    }
    trace_lists();

    /* That is no failure yet: a whole list may be thrown away without unlinking it. */
    return linked ? "while it was still in a list" : NULL;
}

static const char *explain_fault(const void *address)
{
    uintptr_t offset = (uintptr_t)address - (uintptr_t)MT_LIST_BUSY;

    return offset == offsetof(struct mt_list, next) || offset == offsetof(struct mt_list, prev)
               ? "follows MT_LIST_BUSY, as an ordinary list operation would,"
               : NULL;
}

/* The running thread's, or NULL outside an execution. */
static struct caller *this_caller(void)
{
    static const struct adapter adapter = {freeing, mt_sched_check_nothing_held, mt_sched_slot_name,
                                           explain_fault};
    static unsigned known;
    struct thread *thread = mt_sched_running;

    if (!thread)
        return NULL;
    if (!thread->execution->adapter) {
        thread->execution->adapter = &adapter;
        mt_sched_nodes_reset();
        mt_sched_chances_reset();
        mt_sched_visits_reset();
        mt_sched_claims_reset();
        known = 0;
    }
    while (known <= thread->id)
        callers[known++] = NULL;

    struct caller **caller = &callers[thread->id];
    if (!*caller || (*caller)->thread != thread) {
        *caller = memset(arena_allocate(sizeof **caller), 0, offsetof(struct caller, watches));
        (*caller)->thread = thread;
    }
    return *caller;
}

/* ---- Calls ---- */

static void trace_call(const struct mt_list_call_ *call, struct position at)
{
    const char *arguments = mt_sched_node_name(call->node);

    if (call->first)
        arguments = mt_sched_format("%s, %s", arguments, mt_sched_node_name(call->first));
    if (call->last != call->first)
        arguments = mt_sched_format("%s, %s", arguments, mt_sched_node_name(call->last));
    TRACE_ROW(mt_sched_running, ROW_CALL, at, "{}({})", call->name, arguments);
}

void mt_list_hook_enter_(const struct mt_list_call_ *call)
{
    struct caller *caller = this_caller();

    if (!caller)
        return;
    caller->call = call;
    caller->call_count++;
    caller->word_count = caller->take_count = caller->undone_since = 0;
    caller->last_taken = NULL;
    mt_sched_running->call_at = AT(call->file, call->line);
    mt_sched_running->context = (uint64_t)call->line << 32;
    meet_node(call->node);
    if (call->first) {
        meet_node(call->first);
        meet_node(call->last);
    }
    if (mt_sched_running->execution->tracing) {
        trace_call(call, mt_sched_running->call_at);
        mt_sched_draw_lists();
    }
    if (call->role != MT_LIST_ROLE_ANY_)
        mt_sched_check_call(caller);
}

static void end_add(const struct caller *caller, const struct mt_list *address)
{
    struct node *node = node_at(address);

    if (node && node->adder == caller)
        node->adder = NULL;
}

void mt_list_hook_leave_(const struct mt_list_call_ *call)
{
    struct caller *caller = this_caller();

    if (!caller)
        return;
    if (mt_list_call_adds_private_(call)) {
        end_add(caller, call->first);
        end_add(caller, call->last);
    }
    if (mt_list_call_begins_visit_(call))
        mt_sched_admit_visit(caller);
    caller->call = NULL;
    mt_sched_running->call_at = NOWHERE;
    mt_sched_running->context = 0;
}

/* ---- Accesses ---- */

/* The fence is for the caller's writes. The list's own must do without, as they have to under
 * ThreadSanitizer; and so a stored schedule is offered the same stale reads with it as without. */
void mt_list_hook_fence_(int order)
{
    if (mt_sched_running && order_releases(order))
        mt_sched_quiet_release_fence(mt_sched_running);
}

static struct mt_list *access_pointer(enum mt_sched_atomic_kind_ kind,
                                      struct mt_list *const *address, const struct mt_list *value,
                                      int order, struct position at)
{
    NOTE_ENTRY();
    return (struct mt_list *)(uintptr_t)mt_sched_atomic_access(
        mt_sched_running, &(struct atomic){.kind = kind,
                                           .address = (const void *)address,
                                           .size = sizeof(void *),
                                           .operand = (uintptr_t)value,
                                           .order = order,
                                           .ignores_quiet_fences = true,
                                           .at = at,
                                           .style = &mt_sched_link_style});
}

/* Notes what a read of a pointer found, and returns it. */
static struct mt_list *found(struct caller *caller, struct mt_list *const *address,
                             struct mt_list *value)
{
    if (caller) {
        mt_sched_watch_read(caller, address, value);
        caller->last_taken = NULL;
    }
    return value;
}

static void hold(struct caller *caller, struct slot *slot, struct position at)
{
    slot->holder = caller;
    slot->holding_call = caller->call_count;
    slot->taken_at = callers_position(caller->thread, at);
}

struct mt_list *mt_list_hook_load_(struct mt_list *const *slot, int order, const char *file,
                                   int line)
{
    struct caller *caller = this_caller();
    struct mt_list *value = access_pointer(MT_SCHED_LOAD_, slot, NULL, order, AT(file, line));

    if (caller) {
        mt_sched_check_load(caller, (const void *)slot, value);
        mt_sched_watch_load(caller, slot, value, order);
    }
    return found(caller, slot, value);
}

struct mt_list *mt_list_hook_rewrite_(struct mt_list **slot, int order, const char *file, int line)
{
    struct caller *caller = this_caller();

    return found(caller, slot, access_pointer(MT_SCHED_ADD_, slot, NULL, order, AT(file, line)));
}

struct mt_list *mt_list_hook_exchange_(struct mt_list **slot, struct mt_list *value, int order,
                                       const char *file, int line)
{
    struct caller *caller = this_caller();
    struct mt_list *old = access_pointer(MT_SCHED_EXCHANGE_, slot, value, order, AT(file, line));

    if (!caller || old == MT_LIST_BUSY)
        return found(caller, slot, old);

    struct slot *taken = slot_at((void *)slot);
    mt_sched_watch_take(caller, slot, old);
    meet_node(old);
    if (taken) {
        mt_sched_check_take(caller, taken, old);
        taken->target = old;
        hold(caller, taken, AT(file, line));
        if (old != taken->node->address && taken->node->adder != caller)
            taken->node->adder = NULL; /* the add has published it */
    }
    caller->last_taken = taken;
    trace_lists();
    return old;
}

void mt_list_hook_store_(struct mt_list **slot, struct mt_list *value, int order, const char *file,
                         int line)
{
    struct caller *caller = this_caller();
    struct mt_list *old = access_pointer(MT_SCHED_STORE_, slot, value, order, AT(file, line));

    if (!caller)
        return;

    struct slot *given = slot_at((void *)slot);
    caller->last_taken = NULL;
    mt_sched_watch_store(caller, slot, given, value);
    if (!given)
        return;
    mt_sched_check_store(caller, given, old, value);
    if (value == MT_LIST_BUSY) {
        hold(caller, given, AT(file, line));
    } else {
        given->holder = NULL;
        given->stranded_by = value == given->target ? given->stranded_by : NULL;
        given->target = value;
    }
    trace_lists();
}

/* ---- Words: the table of claims, and the counts of a shared list ---- */

static uintptr_t access_word(struct atomic access)
{
    struct caller *caller = this_caller();

    access.size = sizeof(uintptr_t);
    access.ignores_quiet_fences = true;

    uintptr_t old = (uintptr_t)mt_sched_atomic_access(mt_sched_running, &access);
    if (caller)
        mt_sched_watch_word(caller, &access, old);
    return old;
}

uintptr_t mt_list_hook_load_word_(const uintptr_t *word, int order, const char *file, int line)
{
    return access_word((struct atomic){
        .kind = MT_SCHED_LOAD_, .address = word, .order = order, .at = AT(file, line)});
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the access writes it */
uintptr_t mt_list_hook_add_to_word_(uintptr_t *word, uintptr_t n, int order, const char *file,
                                    int line)
{
    return access_word((struct atomic){.kind = MT_SCHED_ADD_,
                                       .address = word,
                                       .operand = n,
                                       .order = order,
                                       .at = AT(file, line)});
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the access writes it */
int mt_list_hook_replace_word_(uintptr_t *word, uintptr_t old, uintptr_t value, const char *file,
                               int line)
{
    return old == access_word((struct atomic){.kind = MT_SCHED_COMPARE_EXCHANGE_,
                                              .address = word,
                                              .expected = old,
                                              .operand = value,
                                              .at = AT(file, line)});
}

int mt_list_hook_has_claims_(void)
{
    return this_caller() && mt_sched_list_limits.patience != MT_LIST_HOOK_NEVER_;
}

void mt_list_hook_set_limits_(struct mt_list_hook_limits_ limits)
{
    if (this_caller())
        mt_sched_list_limits = limits;
}

/* ---- Waiting ---- */

void mt_list_hook_wait_(const char *file, int line)
{
    struct caller *caller = this_caller();

    if (!caller)
        mt_sched_give_up(
            "%s:%d: a list is locked outside any execution, where no thread can free it", file,
            line);
    mt_sched_await_a_chance(caller, AT(file, line));
}
