#include "sched/program/kernel/channels.h"

#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/numbered.h"
#include "sched/sync/sync.h"

struct channels mt_sched_channels;
static struct channels *const channels = &mt_sched_channels;

char mt_sched_descriptors[1];

/* ---- Descriptors ---- */

struct end *mt_sched_end_at(int descriptor)
{
    return (unsigned)descriptor < channels->descriptor_bound && is_program_running()
               ? channels->ends[descriptor]
               : NULL;
}

struct end *mt_sched_inner_end_at(int descriptor)
{
    struct end *end = mt_sched_running ? mt_sched_end_at(descriptor) : NULL;

    return end && end->channel->reach == INSIDE ? end : NULL;
}

bool mt_sched_may_become_a_channel(int descriptor)
{
    return is_threaded_under(3) && (unsigned)descriptor < channels->descriptor_bound &&
           REAL(fcntl)(descriptor, F_GETFD) < 0;
}

bool mt_sched_is_channel(int descriptor)
{
    struct stat file;

    if (descriptor <= STDERR_FILENO || REAL(fstat)(descriptor, &file) != 0)
        return false;
    return !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode) && !S_ISCHR(file.st_mode) &&
           !S_ISBLK(file.st_mode);
}

bool mt_sched_check_reach(int descriptor, const char *call, struct position at)
{
    if (!mt_sched_running || mt_sched_inner_end_at(descriptor) || !mt_sched_is_channel(descriptor))
        return false;
    mt_sched_only_in_lead_in(
        mt_sched_is_just_a_program()
            ? call
            : mt_sched_format("%s on a descriptor that leads outside (%d)", call, descriptor),
        at);
    return true;
}

void mt_sched_channels_are_inherited(void)
{
    for (struct channel *each = channels->all; each < channels->all + channels->count; each++)
        if (each->reach == INSIDE && each->kind != TIMER)
            each->reach = INHERITED;
}

static void unbind(int descriptor)
{
    struct end *end = mt_sched_end_at(descriptor);

    if (!end)
        return;
    channels->ends[descriptor] = NULL;
    mt_sched_change_end(far_end(end));
    if (--end->descriptor_count)
        return;
    FOR_EACH_WATCH(watch)
    if (watch->set == end || watch->watched == end)
        watch->set = NULL;
}

void mt_sched_lose_sight_of(int descriptor)
{
    struct end *end = mt_sched_end_at(descriptor);

    if (end)
        end->channel->reach = OUTSIDE;
    unbind(descriptor);
}

/* The standard streams are written in ways that we do not see. */
static int bind_to(struct end *end, int descriptor)
{
    if (descriptor < 0)
        return descriptor;
    unbind(descriptor);
    if (end && (descriptor <= STDERR_FILENO || descriptor >= MAX_CHANNEL_DESCRIPTORS)) {
        end->channel->reach = OUTSIDE;
    } else if (end) {
        channels->ends[descriptor] = end;
        end->descriptor_count++;
        if (channels->descriptor_bound <= (unsigned)descriptor)
            channels->descriptor_bound = (unsigned)descriptor + 1;
    }
    return descriptor;
}

int mt_sched_add_channel(enum channel_kind kind, int variety, const int *descriptors)
{
    struct channel *channel = channels->all;

    if (descriptors[0] < 0 || !is_program_running())
        return descriptors[0];
    while (channel->ends[0].descriptor_count || channel->ends[1].descriptor_count)
        if (++channel == channels->all + MAX_CHANNELS)
            return descriptors[0]; /* so it counts as leading outside */
    channels->count += channel == channels->all + channels->count;
    *channel = (struct channel){kind, variety, INSIDE, {{channel}, {channel}}};
    for (unsigned i = 0; i < (kind < COUNTER ? 2 : 1); i++)
        bind_to(&channel->ends[i], descriptors[i]);
    return descriptors[0];
}

/* ---- Order ---- */

struct delivery {
    struct delivery *next;
    uint64_t start, end; /* within all that has been sent */
    struct clock clock;
};

void mt_sched_channel_step(const struct guard *guard, void *subject, struct position at)
{
    channels->is_in_use = true;
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, mt_sched_descriptors, guard, subject, at);
}

static void note_change(void)
{
    channels->version++;
    if (mt_sched_running)
        mt_sched_worked(mt_sched_running);
}

void mt_sched_deliver(struct end *to, uint64_t amount)
{
    struct delivery *delivery = arena_allocate(sizeof *delivery);

    *delivery = (struct delivery){.start = to->sent, .end = to->sent + amount};
    to->sent = delivery->end;
    release_into(mt_sched_running, &delivery->clock);
    *(to->first ? &to->last->next : &to->first) = delivery;
    to->last = delivery;
    note_change();
}

void mt_sched_receive(struct end *end, uint64_t amount, bool takes)
{
    /* A counter is the sum of all its writes. */
    uint64_t seen = end->channel->kind == COUNTER ? end->sent : end->received + amount;

    for (struct delivery *each = end->first; each && each->start < seen; each = each->next)
        clock_join(&mt_sched_running->clock, &each->clock);
    if (!amount || end->channel->kind == TIMER)
        mt_sched_see_changes(end);
    if (!takes || !amount)
        return;
    end->received += amount;
    while (end->first && end->first->end <= end->received)
        end->first = end->first->next;
    note_change();
}

void mt_sched_change_end(struct end *end)
{
    if (mt_sched_running)
        release_into(mt_sched_running, &end->changed);
    if (channels_take_steps())
        note_change();
}

void mt_sched_see_changes(const struct end *end)
{
    clock_join(&mt_sched_running->clock, &end->changed);
}

void mt_sched_see_events(struct end *end, unsigned events)
{
    if (events & EPOLLIN)
        mt_sched_receive(end, end->sent > end->received, false);
    if (events & (EPOLLHUP | EPOLLRDHUP | EPOLLERR))
        mt_sched_see_changes(end);
}

/* ---- Making them ---- */

void mt_sched_step_to_new_descriptor(struct position at)
{
    if (is_threaded_under(3)) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "makes a descriptor");
    }
}

void mt_sched_step_to_settings(int descriptor, struct position at)
{
    if (is_threaded_under(3) && mt_sched_inner_end_at(descriptor)) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "uses the settings of descriptor {}", descriptor);
    }
}

REPLACES int pipe2(int ends[2], int flags)
{
    mt_sched_step_to_new_descriptor(CALLER);
    if (REAL(pipe2)(ends, flags) != 0)
        return -1;
    mt_sched_add_channel(PIPE, flags & O_DIRECT, ends);
    return 0;
}
BY_NUMBER(pipe2)

REPLACES int pipe(int ends[2])
{
    return FORWARD(own_pipe2(ends, 0));
}
OLD_CALLS(BY_NUMBER(pipe))

REPLACES int socketpair(int domain, int type, int protocol, int ends[2])
{
    mt_sched_step_to_new_descriptor(CALLER);
    if (REAL(socketpair)(domain, type, protocol, ends) != 0)
        return -1;
    mt_sched_add_channel(SOCKETS, type & ~(SOCK_NONBLOCK | SOCK_CLOEXEC), ends);
    return 0;
}
BY_NUMBER(socketpair)

REPLACES int eventfd(unsigned count, int flags)
{
    mt_sched_step_to_new_descriptor(CALLER);

    int descriptor =
        mt_sched_add_channel(COUNTER, flags & EFD_SEMAPHORE, &(int){REAL(eventfd)(count, flags)});
    struct end *end = mt_sched_end_at(descriptor);

    if (end)
        end->sent = count;
    return descriptor;
}
BY_NUMBER_AS(eventfd2, eventfd)
OLD_CALLS(BY_NUMBER_IS(eventfd, own_eventfd2((unsigned)a, 0)))

REPLACES int epoll_create1(int flags)
{
    mt_sched_step_to_new_descriptor(CALLER);
    return mt_sched_add_channel(WATCH_SET, 0, &(int){REAL(epoll_create1)(flags)});
}
BY_NUMBER(epoll_create1)

REPLACES int epoll_create(int size)
{
    return size > 0 ? FORWARD(own_epoll_create1(0)) : with_errno(EINVAL);
}
OLD_CALLS(BY_NUMBER(epoll_create))

/* ---- Copying and closing descriptors ---- */

/* Whatever it leads to now, the number may soon be another thread's. Before version 3 of the rules
 * only a channel took a step here. */
static void step_on(int descriptor, const char *verb, struct position at)
{
    if (is_threaded_under(3) || (mt_sched_inner_end_at(descriptor) && channels_take_steps())) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "{} descriptor {}", verb, descriptor);
    }
}

REPLACES int close(int descriptor)
{
    step_on(descriptor, "closes", CALLER);
    unbind(descriptor);
    return REAL(close)(descriptor);
}
BY_NUMBER(close)

static int close_all(unsigned first, unsigned last, int flags)
{
    for (unsigned each = first; !flags && each <= last && each < channels->descriptor_bound; each++)
        if (mt_sched_end_at((int)each))
            own_close((int)each);
    return (int)REAL(syscall)(SYS_close_range, first, last, flags);
}
BY_NUMBER_IS(close_range, close_all((unsigned)a, (unsigned)b, (int)c))

#if __GLIBC_PREREQ(2, 34)
REPLACES int close_range(unsigned first, unsigned last, int flags)
{
    return FORWARD(close_all(first, last, flags));
}

REPLACES void closefrom(int first)
{
    int result = FORWARD(close_all((unsigned)first, -1U, 0));

    if (result != 0)
        REAL(closefrom)(first);
}
#endif

REPLACES int shutdown(int descriptor, int how)
{
    step_on(descriptor, "shuts down", CALLER);

    struct end *end = mt_sched_end_at(descriptor);
    int result = REAL(shutdown)(descriptor, how);
    if (end && result == 0) {
        end->shut |= how + 1;
        mt_sched_change_end(end);
        mt_sched_change_end(far_end(end));
    }
    return result;
}
BY_NUMBER(shutdown)

REPLACES int dup(int descriptor)
{
    mt_sched_step_to_new_descriptor(CALLER);
    return bind_to(mt_sched_end_at(descriptor), REAL(dup)(descriptor));
}
BY_NUMBER(dup)

REPLACES int dup3(int descriptor, int copy, int flags)
{
    step_on(copy, "replaces", CALLER);
    return bind_to(mt_sched_end_at(descriptor), REAL(dup3)(descriptor, copy, flags));
}
BY_NUMBER(dup3)

REPLACES int dup2(int descriptor, int copy)
{
    return descriptor == copy ? REAL(dup2)(copy, copy) : FORWARD(own_dup3(descriptor, copy, 0));
}
OLD_CALLS(BY_NUMBER(dup2))

REPLACES int any_fcntl(int descriptor, int command, long argument) __asm__("fcntl");
REPLACES int any_fcntl64(int descriptor, int command, long argument) __asm__("fcntl64")
    __attribute__((alias("fcntl")));

static int control(int descriptor, int command, long argument, struct position at)
{
    bool copies = command == F_DUPFD || command == F_DUPFD_CLOEXEC;

    if (copies)
        mt_sched_step_to_new_descriptor(at);
    else
        mt_sched_step_to_settings(descriptor, at);
    if (mt_sched_running && (command == F_SETLKW || command == F_OFD_SETLKW))
        mt_sched_only_in_lead_in("fcntl to wait for a lock", at);

    int result = REAL_NAMED(any_fcntl, "fcntl")(descriptor, command, argument);
    return copies ? bind_to(mt_sched_end_at(descriptor), result) : result;
}

int any_fcntl(int descriptor, int command, long argument)
{
    return control(descriptor, command, argument, CALLER);
}
BY_NUMBER_IS(fcntl, control((int)a, (int)b, c, CALLER))
