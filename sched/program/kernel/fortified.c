/* What _FORTIFY_SOURCE makes of the calls that we model: a check of the buffer, and the call. */
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sched/program/support/calls.h"

_Noreturn void __chk_fail(void);

#define CHECKED(type, name, parameters, fits, ...) \
    REPLACES type __##name##_chk parameters;       \
    type __##name##_chk parameters                 \
    {                                              \
        if (!(fits))                               \
            __chk_fail();                          \
        return FORWARD(name(__VA_ARGS__));         \
    }

/* clang-format off */
CHECKED(ssize_t, read, (int from, void *bytes, size_t size, size_t room),
        size <= room, from, bytes, size)
CHECKED(ssize_t, recv, (int from, void *bytes, size_t size, size_t room, int flags),
        size <= room, from, bytes, size, flags)
CHECKED(ssize_t, recvfrom, (int from, void *bytes, size_t size, size_t room, int flags,
                            struct sockaddr *address, socklen_t *length),
        size <= room, from, bytes, size, flags, address, length)
CHECKED(int, poll, (struct pollfd *all, nfds_t count, int time, size_t room),
        count <= room / sizeof *all, all, count, time)
CHECKED(int, ppoll, (struct pollfd *all, nfds_t count, const struct timespec *time,
                     const sigset_t *mask, size_t room),
        count <= room / sizeof *all, all, count, time, mask)
/* clang-format on */

REPLACES __attribute__((format(printf, 3, 4))) int __dprintf_chk(int descriptor, int level,
                                                                 const char *format, ...);

int __dprintf_chk(int descriptor, int level, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    int size = FORWARD(vdprintf(descriptor, format, arguments));
    va_end(arguments);
    return size;
}
