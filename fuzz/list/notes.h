/* A call that finds nothing to do still orders as if it had locked, and wake-up code leans on that.
 * So a thread writes a note before each call, and leaves it at the node where the call found
 * nothing to do. Whoever holds that node's next pointer later reads it, which must be no race. */
#ifndef FUZZ_LIST_NOTES_H_
#define FUZZ_LIST_NOTES_H_

#include "fuzz/list/world.h"

/* Unless they are wanted, the other three do nothing. */
void reset_notes(bool wanted);

void write_note(const struct call *call);
void leave_note(const struct call *call, uint8_t node);
void read_notes(uint8_t node);

#endif
