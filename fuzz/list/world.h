/* What a running program's operations share: its nodes, and its history. */
#ifndef FUZZ_LIST_WORLD_H_
#define FUZZ_LIST_WORLD_H_

#include <mt_list_legacy.h>
#include <mt_sched.h>

#include "fuzz/list/model.h"

/* Whoever holds a pointer writes the word beside it. So the race detector reports two threads
 * that hold it at once, and a handover that lacks its release or its acquire. */
struct item {
    long under_prev;
    struct mt_list link;
    long under_next;
};

/* An instruction, and what follows from the program around it. */
struct call {
    struct instruction is;
    uint8_t first_new;
    uint8_t new_count;
    uint64_t named_by_others; /* a bit for each node */
    uint64_t named_later;     /* by this thread */
};

/* ---- world.c ---- */

struct mt_list *link_of(uint8_t node);
const char *name_of(uint8_t node);
uint8_t node_at(const struct mt_list *link); /* fails unless it is one */
void free_node(uint8_t node);

void use_element(uint8_t node);
void use_link(struct mt_list ends);

/* The details for one mt_sched_invoke. */
struct event *new_event(const struct call *call, enum effect effect, uint8_t at);

/* ---- operations.c ---- */

unsigned new_nodes_for(const struct instruction *instruction);
void perform(const struct call *call);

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

#endif
