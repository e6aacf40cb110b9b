#include "sched/symbols/locals.h"

#include "sched/symbols/types.h"

#if HAVE_LIBDW

struct activation {
    const struct call *call;
    Dwarf_Addr pc;  /* without the bias */
    uintptr_t base; /* of its frame, as the debug information reckons; or 0 */
    void (*visit)(const struct local *local, void *context);
    void *context;
    bool wants_homes;
};

static bool read_register(const struct call *call, int number, uintptr_t *value)
{
    static const int numbers[] = KEPT_REGISTERS;

    *value = call->sp;
    for (unsigned i = 0; i < KEPT_REGISTER_COUNT; i++) {
        if (numbers[i] == number) {
            *value = call->registers[i];
            return true;
        }
    }
    return number == STACK_POINTER;
}

/* Knows the forms that compilers use for a variable that is in one piece. */
static bool evaluate(const struct activation *activation, const Dwarf_Op *first, size_t count,
                     struct local *local)
{
    if (!count || count > 2 || (count == 2 && first[1].atom != DW_OP_stack_value))
        return false;

    local->is_in_memory = count == 1;
    if (first->atom >= DW_OP_reg0 && first->atom <= DW_OP_reg31) {
        local->is_in_memory = false;
        return read_register(activation->call, first->atom - DW_OP_reg0, &local->value);
    }
    if (first->atom == DW_OP_call_frame_cfa)
        local->value = activation->call->top;
    else if (first->atom == DW_OP_fbreg && activation->base)
        local->value = activation->base;
    else if (first->atom < DW_OP_breg0 || first->atom > DW_OP_breg31 ||
             !read_register(activation->call, first->atom - DW_OP_breg0, &local->value))
        return false;
    local->value += first->number;
    return true;
}

static bool locate(const struct activation *activation, Dwarf_Die *die, unsigned attribute,
                   struct local *local)
{
    Dwarf_Attribute location;
    Dwarf_Op *first;
    size_t count;

    return DW(getlocation_addr)(DW(attr)(die, attribute, &location), activation->pc, &first, &count,
                                1) == 1 &&
           evaluate(activation, first, count, local);
}

/* An optimiser may describe a variable by its value for a while, though it keeps its place. */
static bool locate_in_frame(const struct activation *activation, Dwarf_Die *die,
                            struct local *local)
{
    Dwarf_Attribute attribute, *location = DW(attr)(die, DW_AT_location, &attribute);
    Dwarf_Addr base, start, end;
    Dwarf_Op *first;
    size_t count;

    for (ptrdiff_t at = 0;
         (at = DW(getlocations)(location, at, &base, &start, &end, &first, &count)) > 0;) {
        bool is_in_pieces = count > 1 && first[1].atom == DW_OP_piece;

        if (evaluate(activation, first, is_in_pieces ? 1 : count, local) && local->is_in_memory &&
            (first->atom == DW_OP_fbreg || first->atom == DW_OP_breg0 + STACK_POINTER ||
             first->atom == DW_OP_breg0 + FRAME_POINTER))
            return true;
    }
    return false;
}

static void visit_scope(const struct activation *activation, Dwarf_Die *scope)
{
    FOR_EACH_CHILD (child, scope) {
        int tag = DW(tag)(child);
        struct local local = {.die = child};

        if (tag != DW_TAG_variable && tag != DW_TAG_formal_parameter) {
            if (DW(haspc)(child, activation->pc) == 1)
                visit_scope(activation, child);
        } else if (mt_sched_type_of(child, &local.type) &&
                   (activation->wants_homes ? locate_in_frame(activation, child, &local)
                                            : locate(activation, child, DW_AT_location, &local))) {
            activation->visit(&local, activation->context);
        }
    }
}

void mt_sched_visit_locals(const struct call *call, void (*visit)(const struct local *, void *),
                           void *context, bool wants_homes)
{
    const struct entry *function = mt_sched_function_at(call->pc);
    struct local base;

    if (!function)
        return;

    struct activation activation = {call,       call->pc - function->bias, 0, visit, context,
                                    wants_homes};
    Dwarf_Die die = function->die;
    if (locate(&activation, &die, DW_AT_frame_base, &base))
        activation.base = base.value;
    visit_scope(&activation, &die);
}

#endif
