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
    uint8_t number; /* of the instruction */
    uint8_t first_new;
    uint8_t new_count;
    uint64_t named_by_others; /* a bit for each node */
    uint64_t named_later;     /* by this thread */
};

/* Of the elements that instructions can name, it makes those in a list or with a bit in named. */
void create_world(const struct model *start, unsigned node_count, uint64_t named,
                  enum sharing sharing);
void record_end(void);
void free_world(void);

struct mt_list_shared *shared_list(void); /* the first, or NULL if that is not shared */
struct mt_list *link_of(uint8_t node);
const char *name_of(uint8_t node);
uint8_t node_at(const struct mt_list *link); /* fails unless it is one */
void free_node(uint8_t node);

void read_element(uint8_t node);
void use_element(uint8_t node);
void use_link(struct mt_list ends);

/* The details for one mt_sched_invoke. */
struct event *new_event(const struct call *call, enum effect effect, uint8_t at);

#endif
