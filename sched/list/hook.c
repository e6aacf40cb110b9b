/* The list's hook. Each access becomes a step, and each back-off a wait for the attempt to have a
 * chance: with that, a list that hangs is a set of blocked threads, and not a spin. */
#include "sched/list/misuse.h"
#include "sched/list/picture.h"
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

static void watch(struct caller *caller, struct mt_list *const *address, const struct slot *slot,
                  const struct mt_list *value)
{
    if (caller->watch_count < MAX_WATCHES)
        caller->watches[caller->watch_count++] = (struct watch){address, slot, value};
}

/* Notes what a read of a pointer found, and returns it. */
static struct mt_list *found(struct caller *caller, struct mt_list *const *address,
                             struct mt_list *value)
{
    if (caller && value == MT_LIST_BUSY) {
        caller->watch_count = 0;
        watch(caller, address, slot_at((const void *)address), MT_LIST_BUSY);
    }
    if (caller)
        caller->last_taken = NULL;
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

    return found(caller, slot, access_pointer(MT_SCHED_LOAD_, slot, NULL, order, AT(file, line)));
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
    watch(caller, slot, given, value);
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

/* ---- Waiting ---- */

/* Another attempt makes sense once the busy pointer is free, or the way to it leads elsewhere. */
static bool has_a_chance(struct thread *thread)
{
    const struct caller *caller = thread->pending.subject;

    for (const struct watch *each = caller->watches; each < caller->watches + caller->watch_count;
         each++) {
        if (each->slot ? each->slot->node->freed : mt_sched_is_freed((const void *)each->address))
            return true;

        const struct mt_list *value = read_pointer((const void *)each->address);
        if (value != MT_LIST_BUSY && value != each->value)
            return true;
    }
    return !caller->watch_count;
}

static struct blame blame_holder(const struct thread *thread)
{
    const struct watch *busy = &((const struct caller *)thread->pending.subject)->watches[0];
    const struct caller *holder = busy->slot ? busy->slot->holder : NULL;

    return (struct blame){PHRASE("{}", LOCATION(busy->address)),
                          holder ? holder->thread->id : NO_THREAD, HELD_AS_POINTER,
                          holder ? busy->slot->taken_at : NOWHERE};
}

void mt_list_hook_wait_(const char *file, int line)
{
    static const struct guard guard = {has_a_chance, blame_holder, .watches_memory = true};
    struct caller *caller = this_caller();

    if (!caller)
        mt_sched_give_up(
            "%s:%d: a list is locked outside any execution, where no thread can free it", file,
            line);
    if (caller->watch_count)
        TRACE_ROW(mt_sched_running, ROW_NOTE, AT(file, line), "waits for {}",
                  mt_sched_slot_name((const void *)caller->watches[0].address));
    mt_sched_backs_off(mt_sched_running, true);
    mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_RETRY,
                                                    .at = AT(file, line),
                                                    .guard = &guard,
                                                    .subject = caller});
    TRACE_STEP(mt_sched_running, "retries");
}
