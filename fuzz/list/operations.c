#include "fuzz/list/operations.h"

#include "fuzz/list/steps.h"

static const struct {
    void (*run)(const struct call *call);
    unsigned operands;
    enum family family; /* when it names no element */
} operations[OPERATIONS] = {
    [APPEND] = {run_add, TAKES_NODE | TAKES_NEW, ENDS},
    [INSERT] = {run_add, TAKES_NODE | TAKES_NEW, ENDS},
    [POP] = {run_pop, TAKES_HEAD, POPS},
    [DELETE] = {run_delete, TAKES_ELEMENT, INSIDE},
    [TRY_APPEND] = {run_try_add, TAKES_NODE | TAKES_ELEMENT | TAKES_NEW, ENDS},
    [TRY_INSERT] = {run_try_add, TAKES_NODE | TAKES_ELEMENT | TAKES_NEW, ENDS},
    [POP_LOCKED] = {run_pop, TAKES_HEAD, POPS},
    [BEHEAD] = {run_behead, TAKES_HEAD, BEHEADS},
    [SCAN_LOCKED] = {run_scan, TAKES_HEAD, LOCKED_SCANS},
    [SCAN_UNLOCKED] = {run_scan, TAKES_HEAD, UNLOCKED_SCANS},
    [APPEND_CHAIN] = {run_add_chain, TAKES_NODE, ENDS},
    [INSERT_CHAIN] = {run_add_chain, TAKES_NODE, ENDS},
    [ISEMPTY] = {run_test, TAKES_NODE, ENDS},
    [INLIST] = {run_test, TAKES_NODE, ENDS},
    [PEEK_NEXT] = {run_peek, TAKES_NODE, ENDS},
    [PEEK_PREV] = {run_peek, TAKES_NODE, ENDS},
    [CUT_AFTER] = {run_cut, TAKES_NODE, ENDS},
    [CUT_BEFORE] = {run_cut, TAKES_NODE, ENDS},
    [FILL_AFTER] = {run_fill, TAKES_NODE | TAKES_NEW, ENDS},
    [FILL_BEFORE] = {run_fill, TAKES_NODE | TAKES_NEW, ENDS},
    [TRY_CUT_BEFORE] = {run_try_cut, TAKES_NODE, ENDS},
    [HOLD_ELEMENT] = {run_hold, TAKES_ELEMENT, INSIDE},
    [HOLD_AROUND] = {run_hold, TAKES_ELEMENT, INSIDE},
    [UNLINK] = {run_unlink, TAKES_ELEMENT, INSIDE},
    [HOLD_AND_ADD] = {run_hold_and_add, TAKES_HEAD | TAKES_ELEMENT, INSIDE},
    [POP_AND_INIT] = {run_pop, TAKES_HEAD, POPS},
    [SCAN_SHARED] = {run_shared_scan, TAKES_HEAD, SHARED_SCANS},
};

unsigned operands_of(enum operation operation)
{
    return operations[operation].operands;
}

enum family family_of(const struct instruction *instruction)
{
    if (instruction->element != NO_NODE || instruction->at >= ELEMENT_A)
        return INSIDE;
    return operations[instruction->operation].family;
}

unsigned new_nodes_for(const struct instruction *instruction)
{
    if (instruction->operation == APPEND_CHAIN || instruction->operation == INSERT_CHAIN)
        return ((instruction->option & CHAIN_LENGTH) + 1) % (MAX_CHAIN + 1);
    return (operands_of(instruction->operation) & TAKES_NEW) && instruction->element == NO_NODE;
}

void perform(const struct call *call)
{
    struct mt_list_shared *changed = call->is.operation == SCAN_SHARED ? NULL : shared_list();

    for (unsigned i = 0; i < call->new_count; i++)
        use_element(call->first_new + i);
    write_note(call);
    if (changed)
        mt_sched_assert(mt_list_begin_change(changed) == link_of(LIST_1));
    operations[call->is.operation].run(call);
    if (changed)
        mt_list_end_change(changed);
}
