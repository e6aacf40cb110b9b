#include "sched/program/kernel/random.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "sched/program/abi/twins.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"
#include "sched/search/lead_in.h"
#include "sched/strategy/dice.h"

bool mt_sched_is_random_device(const struct stat *file)
{
    return S_ISCHR(file->st_mode) &&
           (file->st_rdev == makedev(1, 8) || file->st_rdev == makedev(1, 9)) &&
           is_program_running();
}

/* Each thread of each process has a stream of its own, so what it draws does not depend on the
 * schedule. */
ssize_t mt_sched_random_bytes(void *bytes, size_t size)
{
    static uint64_t draws[MAX_THREADS];
    unsigned slot = mt_sched_running ? mt_sched_running->id : 0;
    struct dice dice = {.seed = (uint64_t)mt_sched_process()->number * MAX_THREADS + slot};

    if (mt_sched_running)
        mt_sched_tell_apart(mt_sched_running);
    dice_begin(&dice, draws[slot]++);
    for (size_t i = 0; i < size; i++)
        ((unsigned char *)bytes)[i] = (unsigned char)dice_bits(&dice);
    return (ssize_t)size;
}

REPLACES ssize_t getrandom(void *bytes, size_t size, unsigned flags)
{
    return is_program_running() ? mt_sched_random_bytes(bytes, size)
                                : REAL(getrandom)(bytes, size, flags);
}
BY_NUMBER(getrandom)

REPLACES int getentropy(void *bytes, size_t size)
{
    const size_t most = 256;

    if (size > most) {
        errno = EIO;
        return -1;
    }
    return getrandom(bytes, size, 0) < 0 ? -1 : 0;
}

REPLACES void arc4random_buf(void *bytes, size_t size)
{
    (void)!getrandom(bytes, size, 0);
}

REPLACES uint32_t arc4random(void)
{
    uint32_t bits;

    arc4random_buf(&bits, sizeof bits);
    return bits;
}

REPLACES uint32_t arc4random_uniform(uint32_t bound)
{
    uint64_t bits;

    arc4random_buf(&bits, sizeof bits);
    return bound ? (uint32_t)(bits % bound) : 0;
}
