/* The queue's hook: its counted pointers, as atomics of two words. */
#ifndef MT_LIST_HOOKED
#define MT_LIST_HOOKED
#endif
#include <mt_list_detail/queue_seam.h>

#include "sched/memory/atomics.h"
#include "sched/report/names.h"

static wide bits_of(const void *link)
{
    wide bits = 0;

    memcpy(&bits, link, sizeof(union mt_queue_link_));
    return bits;
}

/* Such as "A#3", for the third change of a pointer that now leads to A. */
static const char *link_name(wide bits, unsigned size)
{
    union mt_queue_link_ link;

    memcpy(&link, &bits, size);
    return mt_sched_format("%s#%zu", link.is.node ? mt_sched_name_of(link.is.node) : "NULL",
                           (size_t)link.is.count);
}

static const struct atomic_style style = {mt_sched_name_of, link_name};

/* Stored files of version 1 are of a push whose one seq_cst load was an acquire. */
static int order_of_load(int order, const char *function)
{
    bool is_old = mt_sched_running && settings_of(mt_sched_running)->rules_version == 1;

    if (is_old && order == __ATOMIC_SEQ_CST && strcmp(function, "mt_queue_push") == 0)
        return __ATOMIC_ACQUIRE;
    return order;
}

void mt_queue_hook_load_(const void *addr, void *out, unsigned size, int order,
                         const char *function, const char *file, int line)
{
    NOTE_ENTRY();

    wide found = mt_sched_atomic_access(mt_sched_running,
                                        &(struct atomic){.kind = MT_SCHED_LOAD_,
                                                         .address = addr,
                                                         .size = size,
                                                         .order = order_of_load(order, function),
                                                         .at = AT(file, line),
                                                         .style = &style});

    memcpy(out, &found, size);
}

void mt_queue_hook_store_(void *addr, const void *value, unsigned size, int order, const char *file,
                          int line)
{
    NOTE_ENTRY();
    mt_sched_atomic_access(mt_sched_running, &(struct atomic){.kind = MT_SCHED_STORE_,
                                                              .address = addr,
                                                              .size = size,
                                                              .operand = bits_of(value),
                                                              .order = order,
                                                              .at = AT(file, line),
                                                              .style = &style});
}

int mt_queue_hook_cas_(void *addr, void *expected, const void *desired, unsigned size,
                       int success_order, int failure_order, const char *file, int line)
{
    NOTE_ENTRY();

    wide wanted = bits_of(expected);
    wide found = mt_sched_atomic_access(mt_sched_running,
                                        &(struct atomic){.kind = MT_SCHED_COMPARE_EXCHANGE_,
                                                         .address = addr,
                                                         .size = size,
                                                         .operand = bits_of(desired),
                                                         .expected = wanted,
                                                         .order = success_order,
                                                         .failure_order = failure_order,
                                                         .at = AT(file, line),
                                                         .style = &style});

    memcpy(expected, &found, size);
    return found == wanted;
}
