#include "sched/program/kernel/renewal.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sched/program/kernel/channels.h"
#include "sched/search/descriptors.h"
#include "sched/search/lead_in.h"

static struct channels *const channels = &mt_sched_channels;

static const int socket_options[] = {SO_SNDBUF, SO_RCVTIMEO, SO_SNDTIMEO, SO_PASSCRED};

enum {
    OPTION_COUNT = sizeof socket_options / sizeof *socket_options,
    MOST_MESSAGES = 100000
};

struct message {
    struct message *next;
    size_t size;
    char bytes[];
};

static struct saved_end {
    bool is_open;
    int status, capacity; /* as fcntl has them */
    struct message *messages;
    struct option {
        socklen_t size;
        int value[4];
    } options[OPTION_COUNT];
} *saved_ends;

static bool *closes_on_exec; /* by descriptor */
static bool are_apart;

static struct saved_end *saved_of(const struct end *end)
{
    return &saved_ends[2 * (end->channel - channels->all) + (end - end->channel->ends)];
}

static struct end *inner_end(int descriptor)
{
    struct end *end = channels->ends[descriptor];

    return end && end->channel->reach == INSIDE ? end : NULL;
}

#define FOR_EACH_DESCRIPTOR(descriptor) \
    for (int(descriptor) = 0; (descriptor) < (int)channels->descriptor_bound; (descriptor)++)

/* ---- Which are this process's alone ---- */

/* What children inherited is ours again once they are gone, unless one passed it on. */
static void reclaim(void)
{
    if (is_programs_child() ||
        REAL(waitid)(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0)
        return;
    FOR_EACH_DESCRIPTOR(descriptor)
    {
        struct end *end = channels->ends[descriptor];
        struct pollfd state = {descriptor};

        if (end && end->channel->reach == INHERITED) {
            bool is_whole = far_end(end)->descriptor_count || REAL(poll)(&state, 1, 0) > 0;

            end->channel->reach = is_whole ? INSIDE : OUTSIDE;
        }
    }
}

static void leave_out_mixed_sets(void)
{
    for (bool again = true; again;) {
        again = false;
        FOR_EACH_WATCH(watch)
        {
            if (watch->set && watch->set->channel->reach == INSIDE &&
                inner_end(watch->descriptor) != watch->watched) {
                watch->set->channel->reach = OUTSIDE;
                again = true;
            }
        }
    }
}

/* ---- Taking them apart ---- */

static void save_edges(int descriptor, const struct end *set)
{
    struct epoll_event *events = arena_allocate((channels->watch_count + 1) * sizeof *events);
    int count = REAL(epoll_wait)(descriptor, events, (int)channels->watch_count + 1, 0);

    for (int i = 0; i < count; i++) {
        FOR_EACH_WATCH(watch)
        watch->has_edge |= watch->set == set && watch->event.data.u64 == events[i].data.u64;
    }
}

/* All that was sent so far precedes every thread, so no delivery need be remembered. */
static void save_contents(int descriptor, struct end *end)
{
    const struct channel *channel = end->channel;
    struct message **link = &saved_of(end)->messages;

    end->first = NULL;
    end->sent = end->received = 0;
    REAL(fcntl)(descriptor, F_SETFL, O_NONBLOCK);
    for (unsigned count = 0; count < MOST_MESSAGES; count++) {
        int room = sizeof(uint64_t);

        if (channel->kind < COUNTER)
            REAL(ioctl)(descriptor, FIONREAD, &room);

        struct message *message = arena_zeroed(sizeof *message + (size_t)room + 1);
        ssize_t size = REAL(read)(descriptor, message->bytes, (size_t)room + 1);
        bool is_datagram = channel->kind == SOCKETS && channel->variety != SOCK_STREAM;
        uint64_t amount = is_datagram ? 1 : (uint64_t)size;

        if (size < 0 || (!size && !(is_datagram && channel->variety == SOCK_DGRAM)))
            return;
        if (channel->kind >= COUNTER)
            memcpy(&amount, message->bytes, sizeof amount);
        end->sent += amount;
        message->size = (size_t)size;
        *link = message;
        link = &message->next;
    }
    mt_sched_give_up("Descriptor %d holds more than %d messages", descriptor, MOST_MESSAGES);
}

static void save_settings(int descriptor, const struct end *end)
{
    struct saved_end *saved = saved_of(end);

    saved->is_open = true;
    saved->status = REAL(fcntl)(descriptor, F_GETFL);
    if (end->channel->kind == PIPE)
        saved->capacity = REAL(fcntl)(descriptor, F_GETPIPE_SZ);
    for (unsigned i = 0; end->channel->kind == SOCKETS && i < OPTION_COUNT; i++) {
        struct option *option = &saved->options[i];

        option->size = sizeof option->value;
        REAL(getsockopt)(descriptor, SOL_SOCKET, socket_options[i], option->value, &option->size);
        if (socket_options[i] == SO_SNDBUF)
            option->value[0] /= 2; /* as the kernel doubles it */
    }
}

void mt_sched_channels_pause(void)
{
    if (!channels->count)
        return;
    reclaim();
    leave_out_mixed_sets();
    saved_ends = arena_zeroed(2 * sizeof *saved_ends * channels->count);
    closes_on_exec = arena_zeroed(channels->descriptor_bound);
    FOR_EACH_DESCRIPTOR(descriptor)
    if (inner_end(descriptor) && inner_end(descriptor)->channel->kind == WATCH_SET)
        save_edges(descriptor, inner_end(descriptor));
    FOR_EACH_DESCRIPTOR(descriptor)
    {
        struct end *end = inner_end(descriptor);

        if (end && !saved_of(end)->is_open) {
            save_settings(descriptor, end);
            save_contents(descriptor, end);
        }
    }
    FOR_EACH_DESCRIPTOR(descriptor)
    {
        if (inner_end(descriptor)) {
            closes_on_exec[descriptor] = REAL(fcntl)(descriptor, F_GETFD) & FD_CLOEXEC;
            mt_sched_give_up_descriptor(descriptor);
        }
    }
    are_apart = true;
}

/* ---- Making them again ---- */

static void make(const struct channel *channel, int made[2])
{
    made[0] = made[1] = -1;
    if (channel->kind == PIPE)
        (void)!REAL(pipe2)(made, channel->variety | O_NONBLOCK);
    else if (channel->kind == SOCKETS)
        REAL(socketpair)(AF_UNIX, channel->variety | SOCK_NONBLOCK, 0, made);
    else if (channel->kind == WATCH_SET)
        made[0] = REAL(epoll_create1)(0);
    else
        made[0] = REAL(eventfd)(0, channel->kind == COUNTER ? channel->variety : 0);

    /* Or they might have numbers that are wanted. */
    for (unsigned i = 0; i < (channel->kind < COUNTER ? 2 : 1); i++) {
        int lifted = REAL(fcntl)(made[i], F_DUPFD, channels->descriptor_bound);

        if (lifted < 0)
            mt_sched_give_up("There is no descriptor left for a channel: %s", strerror(errno));
        REAL(close)(made[i]);
        made[i] = lifted;
    }
}

static void apply_settings(const struct saved_end *saved, int descriptor)
{
    const int usual_capacity = 1 << 16;

    if (saved->capacity && saved->capacity != usual_capacity)
        REAL(fcntl)(descriptor, F_SETPIPE_SZ, saved->capacity);
    for (unsigned i = 0; i < OPTION_COUNT; i++)
        if (saved->options[i].value[0] || saved->options[i].value[2])
            REAL(setsockopt)(descriptor, SOL_SOCKET, socket_options[i], saved->options[i].value,
                             saved->options[i].size);
}

static void refill(const struct saved_end *saved, int far_descriptor)
{
    for (const struct message *each = saved->messages; each; each = each->next)
        if (REAL(write)(far_descriptor, each->bytes, each->size) != (ssize_t)each->size)
            mt_sched_give_up("What the lead-in left in a channel does not fit in it again");
}

static void renew(struct channel *channel)
{
    unsigned count = channel->kind < COUNTER ? 2 : 1;
    int made[2];

    make(channel, made);
    for (unsigned i = 0; i < count; i++)
        apply_settings(saved_of(&channel->ends[i]), made[i]);
    for (unsigned i = 0; i < count; i++)
        refill(saved_of(&channel->ends[i]), made[count - 1 - i]);
    for (unsigned i = 0; i < count; i++) {
        const struct end *end = &channel->ends[i];

        if (end->shut)
            REAL(shutdown)(made[i], end->shut - 1);
        REAL(fcntl)(made[i], F_SETFL, saved_of(end)->status);
        FOR_EACH_DESCRIPTOR(descriptor)
        if (channels->ends[descriptor] == end)
            REAL(dup3)(made[i], descriptor, closes_on_exec[descriptor] ? O_CLOEXEC : 0);
        REAL(close)(made[i]);
    }
}

/* An edge that had been reported must not be again, so those go in first and are used up. */
static void renew_watches(int descriptor, const struct end *set, bool spent)
{
    FOR_EACH_WATCH(watch)
    {
        bool is_spent = !watch->has_edge &&
                        (watch->event.events & EPOLLET || watch->event.events == EPOLLONESHOT);

        if (watch->set != set || is_spent != spent)
            continue;
        REAL(epoll_ctl)(descriptor, EPOLL_CTL_ADD, watch->descriptor, &watch->event);
        if (spent)
            REAL(epoll_wait)(descriptor, &(struct epoll_event){0}, 1, 0);
    }
}

void mt_sched_channels_resume(void)
{
    int own_errno = errno;

    if (!are_apart)
        return;
    are_apart = false;
    for (struct channel *each = channels->all; each < channels->all + channels->count; each++)
        if (saved_of(&each->ends[0])->is_open || saved_of(&each->ends[1])->is_open)
            renew(each);
    FOR_EACH_DESCRIPTOR(descriptor)
    {
        const struct end *end = inner_end(descriptor);

        if (end && end->channel->kind == WATCH_SET && saved_of(end)->is_open) {
            saved_of(end)->is_open = false; /* once, if it has several descriptors */
            renew_watches(descriptor, end, true);
            renew_watches(descriptor, end, false);
        }
    }
    errno = own_errno;
}
