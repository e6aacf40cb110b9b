/* The table of operations. */
#ifndef FUZZ_LIST_OPERATIONS_H_
#define FUZZ_LIST_OPERATIONS_H_

#include "fuzz/list/world.h"

unsigned new_nodes_for(const struct instruction *instruction);
void perform(const struct call *call);

#endif
