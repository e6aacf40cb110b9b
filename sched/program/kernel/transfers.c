/* Reads and writes. On a channel each tries without blocking, and waits until it is ready. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

#include "sched/program/abi/accesses.h"
#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/kernel/random.h"
#include "sched/program/kernel/readiness.h"
#include "sched/program/kernel/timerfds.h"

enum {
    READS = 0,
    WRITES = 1,
    NEEDS_A_SOCKET = 2
};

struct transfer {
    const char *call;
    unsigned way;
    int descriptor;
    struct msghdr *message;
    int flags;
    struct position at;
};

/* ---- The buffers ---- */

static size_t size_of(const struct msghdr *message)
{
    size_t size = 0;

    for (size_t i = 0; i < message->msg_iovlen; i++)
        size += message->msg_iov[i].iov_len;
    return size;
}

static void access_buffers(const struct transfer *transfer, size_t size)
{
    const struct msghdr *message = transfer->message;

    for (size_t i = 0; has_rules(2) && i < message->msg_iovlen; i++) {
        size_t part = size < message->msg_iov[i].iov_len ? size : message->msg_iov[i].iov_len;

        access_for_caller(message->msg_iov[i].iov_base, part, !(transfer->way & WRITES),
                          transfer->at);
        size -= part;
    }
}

static void skip(struct msghdr *message, size_t size)
{
    for (struct iovec *each = message->msg_iov; size; each++) {
        size_t part = size < each->iov_len ? size : each->iov_len;

        *each = (struct iovec){(char *)each->iov_base + part, each->iov_len - part};
        size -= part;
    }
}

/* ---- One try ---- */

static ssize_t do_really(const struct transfer *transfer, bool as_socket, int flags)
{
    struct msghdr *message = transfer->message;
    int descriptor = transfer->descriptor;

    if (as_socket)
        return transfer->way & WRITES ? REAL(sendmsg)(descriptor, message, transfer->flags | flags)
                                      : REAL(recvmsg)(descriptor, message, transfer->flags | flags);
    if (message->msg_iovlen == 1) /* some devices have no readv */
        return transfer->way & WRITES
                   ? REAL(write)(descriptor, message->msg_iov->iov_base, message->msg_iov->iov_len)
                   : REAL(read)(descriptor, message->msg_iov->iov_base, message->msg_iov->iov_len);
    return (transfer->way & WRITES ? REAL(writev) : REAL(readv))(descriptor, message->msg_iov,
                                                                 (int)message->msg_iovlen);
}

static bool keeps_messages_apart(const struct channel *channel)
{
    return channel->kind == SOCKETS && channel->variety != SOCK_STREAM;
}

static void note_order(const struct transfer *transfer, struct end *end, size_t size)
{
    const struct iovec *first = transfer->message->msg_iov;
    uint64_t amount = size;

    if (end->channel->kind == COUNTER && first->iov_len >= sizeof amount)
        memcpy(&amount, first->iov_base, sizeof amount);
    else if (keeps_messages_apart(end->channel))
        amount = size || transfer->way & WRITES || end->sent > end->received;
    if (transfer->way & WRITES)
        mt_sched_deliver(far_end(end), amount);
    else
        mt_sched_receive(end, amount, !(transfer->flags & MSG_PEEK));
}

/* Returns the size, or minus an error number. */
static ssize_t try_once(const struct transfer *transfer, struct end *end, bool blocks)
{
    enum channel_kind kind = end->channel->kind;
    bool toggles = blocks && kind != SOCKETS;
    int status = toggles ? REAL(fcntl)(transfer->descriptor, F_GETFL) : 0;

    mt_sched_fire_timers();
    if (transfer->way & WRITES && kind == TIMER)
        return -EINVAL;
    if (transfer->way & WRITES && kind == PIPE && !end->channel->ends[0].descriptor_count)
        return -EPIPE;
    if (toggles)
        REAL(fcntl)(transfer->descriptor, F_SETFL, status | O_NONBLOCK);

    ssize_t size = do_really(transfer, kind == SOCKETS || transfer->way & NEEDS_A_SOCKET,
                             MSG_DONTWAIT | (transfer->way & WRITES ? MSG_NOSIGNAL : 0));
    if (size < 0)
        size = -errno;
    if (toggles)
        REAL(fcntl)(transfer->descriptor, F_SETFL, status);
    if (size >= 0)
        note_order(transfer, end, (size_t)size);
    return size;
}

/* ---- On a channel ---- */

static int64_t deadline_of(const struct transfer *transfer, const struct end *end)
{
    struct timeval time = {0};

    if (end->channel->kind == SOCKETS)
        REAL(getsockopt)(transfer->descriptor, SOL_SOCKET,
                         transfer->way & WRITES ? SO_SNDTIMEO : SO_RCVTIMEO, &time,
                         &(socklen_t){sizeof time});
    return time.tv_sec || time.tv_usec ? mt_sched_deadline_after(&(struct timespec){
                                             time.tv_sec, time.tv_usec * MICROSECOND})
                                       : NO_DEADLINE;
}

/* Returns 0, or an error number. */
static int await(const struct transfer *transfer, const struct end *end)
{
    struct pollfd wanted = {transfer->descriptor, transfer->way & WRITES ? POLLOUT : POLLIN};
    struct poll poll = {transfer->call, &wanted, 1, deadline_of(transfer, end), NULL, transfer->at};
    int ready = mt_sched_poll(&poll);

    /* The kernel would go on waiting, on what the descriptor used to lead to. */
    if (mt_sched_end_at(transfer->descriptor) != end)
        FAIL(FAILURE_MISUSE, transfer->at, "Descriptor {} is closed while T{} waits in {} at {}.",
             transfer->descriptor, mt_sched_running->id, transfer->call, transfer->at);
    if (ready < 0)
        return mt_sched_should_restart(errno, poll.deadline) ? 0 : errno;
    return ready ? 0 : EAGAIN;
}

/* Returns the size, or minus an error number. */
static ssize_t go_on_until_done(const struct transfer *transfer, struct end *end)
{
    bool blocks = !(transfer->flags & MSG_DONTWAIT) &&
                  !(REAL(fcntl)(transfer->descriptor, F_GETFL) & O_NONBLOCK);
    bool wants_all =
        blocks && end->channel->kind < COUNTER && !keeps_messages_apart(end->channel) &&
        (transfer->way & WRITES || (transfer->flags & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL);

    for (ssize_t done = 0;;) {
        ssize_t size = try_once(transfer, end, blocks);

        if (size == -EAGAIN && blocks) {
            size = -await(transfer, end);
            if (!size)
                continue;
        }
        if (size < 0)
            return done ?: size;
        done += size;
        if (!size || !wants_all || (size_t)size == size_of(transfer->message))
            return done;
        skip(transfer->message, (size_t)size);
    }
}

static ssize_t use_channel(const struct transfer *original)
{
    struct msghdr *given = original->message, message = *given;
    struct transfer transfer = *original;
    struct iovec buffers[given->msg_iovlen + 1];

    if (transfer.way & WRITES && given->msg_controllen)
        mt_sched_refuse("sendmsg with control data", transfer.at);
    message.msg_iov = memcpy(buffers, given->msg_iov, given->msg_iovlen * sizeof *buffers);
    transfer.message = &message;
    mt_sched_channel_step(NULL, NULL, transfer.at);
    TRACE_STEP(mt_sched_running, "{} on descriptor {}", transfer.call, transfer.descriptor);
    mt_sched_cancellation_point();

    struct end *end = mt_sched_inner_end_at(transfer.descriptor);
    if (!end) /* it has just been closed, and the number may be another's by now */
        return do_really(original, transfer.way & NEEDS_A_SOCKET, 0);

    ssize_t size = go_on_until_done(&transfer, end);
    if (!(transfer.way & WRITES)) {
        message.msg_iov = given->msg_iov;
        *given = message;
    }
    if (size == -EAGAIN && end->channel->expiry)
        mt_sched_tick();
    if (size == -EPIPE)
        mt_sched_see_changes(end);
    if (size == -EPIPE && !(transfer.flags & MSG_NOSIGNAL))
        raise(SIGPIPE);
    return size < 0 ? with_errno((int)-size) : size;
}

/* ---- On any descriptor ---- */

static ssize_t use_file(const struct transfer *transfer)
{
    const struct iovec *first = transfer->message->msg_iov;
    struct stat file;

    mt_sched_check_reach(transfer->descriptor, transfer->call, transfer->at);
    if (transfer->way == READS && transfer->descriptor == STDIN_FILENO)
        mt_sched_note_end_of_input();
    if (transfer->way == READS && transfer->message->msg_iovlen &&
        REAL(fstat)(transfer->descriptor, &file) == 0 && mt_sched_is_random_device(&file))
        return mt_sched_random_bytes(first->iov_base, first->iov_len);
    return do_really(transfer, transfer->way & NEEDS_A_SOCKET, 0);
}

static ssize_t perform(const struct transfer *transfer)
{
    if (!mt_sched_running || transfer->message->msg_iovlen > IOV_MAX)
        return do_really(transfer, transfer->way & NEEDS_A_SOCKET, 0);
    mt_sched_cancellation_point();
    if (transfer->way & WRITES)
        access_buffers(transfer, SIZE_MAX);

    ssize_t size = mt_sched_inner_end_at(transfer->descriptor) ||
                           mt_sched_may_become_a_channel(transfer->descriptor)
                       ? use_channel(transfer)
                       : use_file(transfer);
    if (size > 0 && !(transfer->way & WRITES))
        access_buffers(transfer, (size_t)size);
    return size;
}

#define PERFORM(way, message, flags) \
    perform(&(struct transfer){__func__, way, descriptor, message, flags, CALLER})
#define VECTOR(buffers, count) \
    (&(struct msghdr){.msg_iov = (struct iovec *)(buffers), .msg_iovlen = (size_t)(count)})
#define BUFFER(bytes, size) VECTOR((&(struct iovec){(void *)(bytes), size}), 1)

#define TRANSFERS(name, parameters, ...) \
    REPLACES ssize_t name parameters     \
    {                                    \
        return PERFORM(__VA_ARGS__);     \
    }

/* clang-format off */
TRANSFERS(read, (int descriptor, void *bytes, size_t size), READS, BUFFER(bytes, size), 0)
TRANSFERS(write, (int descriptor, const void *bytes, size_t size), WRITES, BUFFER(bytes, size), 0)
TRANSFERS(readv, (int descriptor, const struct iovec *all, int count), READS, VECTOR(all, count), 0)
TRANSFERS(writev, (int descriptor, const struct iovec *all, int count), WRITES, VECTOR(all, count), 0)
TRANSFERS(recv, (int descriptor, void *bytes, size_t size, int flags),
          READS | NEEDS_A_SOCKET, BUFFER(bytes, size), flags)
TRANSFERS(send, (int descriptor, const void *bytes, size_t size, int flags),
          WRITES | NEEDS_A_SOCKET, BUFFER(bytes, size), flags)
TRANSFERS(recvmsg, (int descriptor, struct msghdr *message, int flags),
          READS | NEEDS_A_SOCKET, message, flags)
TRANSFERS(sendmsg, (int descriptor, const struct msghdr *message, int flags),
          WRITES | NEEDS_A_SOCKET, (struct msghdr *)message, flags)
BY_NUMBER(read) BY_NUMBER(write) BY_NUMBER(readv) BY_NUMBER(writev) BY_NUMBER(recvmsg) BY_NUMBER(sendmsg)
    /* clang-format on */

    REPLACES ssize_t recvfrom(int descriptor, void *bytes, size_t size, int flags,
                              __SOCKADDR_ARG from, socklen_t *length)
{
    struct msghdr message = {from.__sockaddr__, from.__sockaddr__ ? *length : 0,
                             &(struct iovec){bytes, size}, 1};
    ssize_t result = PERFORM(READS | NEEDS_A_SOCKET, &message, flags);

    if (from.__sockaddr__)
        *length = message.msg_namelen;
    return result;
}
BY_NUMBER(recvfrom)

REPLACES ssize_t sendto(int descriptor, const void *bytes, size_t size, int flags,
                        __CONST_SOCKADDR_ARG to, socklen_t length)
{
    struct msghdr message = {(void *)to.__sockaddr__, length, &(struct iovec){(void *)bytes, size},
                             1};

    if (to.__sockaddr__ && mt_sched_running)
        mt_sched_only_in_lead_in("sendto with an address", CALLER);
    return PERFORM(WRITES | NEEDS_A_SOCKET, &message, flags);
}
BY_NUMBER(sendto)

REPLACES int eventfd_read(int descriptor, eventfd_t *count)
{
    return PERFORM(READS, BUFFER(count, sizeof *count), 0) < 0 ? -1 : 0;
}

REPLACES int eventfd_write(int descriptor, eventfd_t count)
{
    return PERFORM(WRITES, BUFFER(&count, sizeof count), 0) < 0 ? -1 : 0;
}

REPLACES int vdprintf(int descriptor, const char *format, va_list arguments)
{
    char *text;

    if (!mt_sched_running || !mt_sched_is_channel(descriptor))
        return REAL(vdprintf)(descriptor, format, arguments);

    int size = vasprintf(&text, format, arguments);
    if (size < 0)
        return size;
    size = (int)PERFORM(WRITES, BUFFER(text, (size_t)size), 0);
    free(text);
    return size;
}

REPLACES int dprintf(int descriptor, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    int size = FORWARD(vdprintf(descriptor, format, arguments));
    va_end(arguments);
    return size;
}
