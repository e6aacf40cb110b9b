/* Concurrency Kit's ck_fifo_mpmc. It is not intrusive: a pop hands back some other entry, which the
 * popped node keeps for its next push. Entries are never freed, so no reclamation is paid for. */
#define CK_USE_CC_BUILTINS 0 /* its fallback for static analysers has no such queue */
#include <ck_fifo.h>
#include <stdlib.h>

#include "tools/benchmark/round.h"

typedef struct {
    ck_fifo_mpmc_entry_t *spare;
} node;

static struct {
    ck_fifo_mpmc_t fifo;
} OWN_CACHE_LINE shared;

static inline ck_fifo_mpmc_entry_t *new_entry(void)
{
    ck_fifo_mpmc_entry_t *entry = aligned_alloc(64, 64);

    if (!entry)
        abort();
    return entry;
}

#define init_shared() ck_fifo_mpmc_init(&shared.fifo, new_entry())
#define init_node(n) ((n)->spare = new_entry())
#define push(n) ck_fifo_mpmc_enqueue(&shared.fifo, (n)->spare, n)

static inline node *pop(void)
{
    ck_fifo_mpmc_entry_t *spare;
    void *popped;

    if (!ck_fifo_mpmc_dequeue(&shared.fifo, &popped, &spare))
        return NULL;
    ((node *)popped)->spare = spare;
    return popped;
}

#include "tools/benchmark/queue_workloads.h"

const struct workload workloads[] = {QUEUE_WORKLOADS, {0}};
