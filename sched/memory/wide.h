/* Values of 1 to 16 bytes, and real memory. */
#ifndef SCHED_MEMORY_WIDE_H
#define SCHED_MEMORY_WIDE_H

#include "sched/base/sanitizers.h"

__extension__ typedef unsigned __int128 wide;

UNCHECKED static inline wide mt_sched_peek(const volatile void *address, unsigned size)
{
    switch (size) {
    case 1:
        return *(const volatile uint8_t *)address;
    case 2:
        return *(const volatile uint16_t *)address;
    case 4:
        return *(const volatile uint32_t *)address;
    case 8:
        return *(const volatile uint64_t *)address;
    default:
        return *(const volatile wide *)address;
    }
}

static inline void mt_sched_poke(volatile void *address, unsigned size, wide value)
{
    switch (size) {
    case 1:
        *(volatile uint8_t *)address = (uint8_t)value;
        break;
    case 2:
        *(volatile uint16_t *)address = (uint16_t)value;
        break;
    case 4:
        *(volatile uint32_t *)address = (uint32_t)value;
        break;
    case 8:
        *(volatile uint64_t *)address = (uint64_t)value;
        break;
    default:
        *(volatile wide *)address = value;
    }
}

/* Pokes the value unless memory has changed from the old one. The full barrier suits any order. */
UNCHECKED static inline _Bool mt_sched_replace(volatile void *address, unsigned size, wide old,
                                               wide value)
{
    switch (size) {
    case 1:
        return __sync_bool_compare_and_swap((volatile uint8_t *)address, (uint8_t)old,
                                            (uint8_t)value);
    case 2:
        return __sync_bool_compare_and_swap((volatile uint16_t *)address, (uint16_t)old,
                                            (uint16_t)value);
    case 4:
        return __sync_bool_compare_and_swap((volatile uint32_t *)address, (uint32_t)old,
                                            (uint32_t)value);
    case 8:
        return __sync_bool_compare_and_swap((volatile uint64_t *)address, (uint64_t)old,
                                            (uint64_t)value);
    default:
        mt_sched_poke(address, size, value);
        return 1;
    }
}

#endif
