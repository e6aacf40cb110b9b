/* What each operation does. */
#ifndef FUZZ_LIST_STEPS_H_
#define FUZZ_LIST_STEPS_H_

#include "fuzz/list/notes.h"
#include "fuzz/list/world.h"

/* ---- adding.c ---- */

void add_private(const struct call *call, bool before, uint8_t at, uint8_t node);
void add_chain(const struct call *call, bool before, uint8_t at, const uint8_t *chain,
               unsigned length);
void try_add(const struct call *call, bool before, uint8_t at, uint8_t node);
void run_add(const struct call *call);
void run_add_chain(const struct call *call);
void run_try_add(const struct call *call);

/* ---- removing.c ---- */

/* Unlocks a removed element that other threads name. Returns whether it is ours instead. */
bool claim(const struct call *call, uint8_t node, bool locked);
/* Deals a claimed element the call's fate. */
void dispose(const struct call *call, uint8_t node, bool locked);
void run_delete(const struct call *call);
void run_pop(const struct call *call);
void run_behead(const struct call *call);

/* ---- holding.c ---- */

void run_test(const struct call *call);
void run_peek(const struct call *call);
void run_cut(const struct call *call);
void run_fill(const struct call *call);
void run_try_cut(const struct call *call);
void run_hold(const struct call *call);
void run_unlink(const struct call *call);
void run_hold_and_add(const struct call *call);

/* ---- scanning.c ---- */

void run_scan(const struct call *call);
void run_shared_scan(const struct call *call);

#endif
