/* Pipes, sockets, eventfds and timerfds within the process, and the ways to wait for them. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive"

static int ends[2], bell, set, data, more_data;

static void put(int descriptor, const char *text)
{
    assert(write(descriptor, text, strlen(text)) == (ssize_t)strlen(text));
}

static void get(int descriptor, const char *text)
{
    char bytes[16] = "";

    assert(read(descriptor, bytes, strlen(text) ?: 1) == (ssize_t)strlen(text));
    assert(strcmp(bytes, text) == 0);
}

static void watch(int descriptor, unsigned events)
{
    struct epoll_event event = {events, {.fd = descriptor}};

    assert(epoll_ctl(set, EPOLL_CTL_ADD, descriptor, &event) == 0);
}

/* -1 if there is none in time. */
static int next_ready(int milliseconds)
{
    struct epoll_event event;

    return epoll_wait(set, &event, 1, milliseconds) == 1 ? event.data.fd : -1;
}

/* ---- Order ---- */

THREAD(write_twice)
{
    data = 1;
    put(ends[1], "a");
    more_data = 1;
    put(ends[1], "b");
    close(ends[1]);
}

THREAD(read_to_the_end)
{
    get(ends[0], "a");
    assert(data);
    get(ends[0], "b");
    assert(more_data);
    get(ends[0], "");
}

ALSO_NATIVELY(a_write_precedes_its_read, EXHAUSTIVE)
{
    assert(pipe(ends) == 0);
    run_pair(write_twice, read_to_the_end);
}

THREAD(read_too_little)
{
    get(ends[0], "a");
    assert(more_data);
}

CASE(but_not_an_earlier_read, "runs=1:shrink=0", 1, "data race.*more_data")
{
    assert(pipe(ends) == 0);
    run_pair(write_twice, read_too_little);
}

CASE(a_write_end_left_open, "", 1, "deadlock.*read on descriptor")
{
    assert(pipe(ends) == 0 && dup(ends[1]) > 0);
    run_pair(write_twice, read_to_the_end);
}

THREAD(close_under_the_reader)
{
    sleep(10);
    close(ends[0]);
}

CASE(a_close_under_a_reader, "runs=1", 1, "is closed while T1 waits in read")
{
    assert(pipe(ends) == 0);
    run_pair(read_to_the_end, close_under_the_reader);
}

THREAD(close_twice)
{
    int own = eventfd(0, 0);

    close(own);
    close(own);
}

THREAD(write_after_closing)
{
    int own = eventfd(0, 0);

    close(own);
    eventfd_write(own, 1);
}

THREAD(find_own_counter_empty)
{
    int own = eventfd(0, EFD_NONBLOCK);

    assert(eventfd_read(own, &(eventfd_t){0}) < 0 && errno == EAGAIN);
}

CASE(a_second_close_hits_another_descriptor, EXHAUSTIVE, 1, "assertion failed")
{
    run_pair(close_twice, find_own_counter_empty);
}

CASE(and_so_does_a_late_write, EXHAUSTIVE, 1, "assertion failed")
{
    run_pair(write_after_closing, find_own_counter_empty);
}

CASE(a_fifo_is_refused_at_once, "", 2, "uses open of a FIFO at event_loops.c")
{
    assert(pipe(ends) == 0 && dup2(ends[0], 99) == 99);
    begin_search();
    assert(open("/proc/self/fd/99", O_RDONLY) > 0);
}

static char large[300000], received[sizeof large];

THREAD(write_much)
{
    assert(write(ends[1], large, sizeof large) == sizeof large);
}

THREAD(read_much)
{
    for (size_t done = 0; done < sizeof large;)
        done += (size_t)read(ends[0], received + done, sizeof large - done);
    assert(received[sizeof large - 1] == 1);
}

ALSO_NATIVELY(a_full_channel_blocks_its_writer, "runs=5")
{
    large[sizeof large - 1] = 1;
    assert(pipe(ends) == 0);
    run_pair(write_much, read_much);
    assert(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    run_pair(write_much, read_much);
}

/* ---- Loops ---- */

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int jobs;
static bool drains_late;

THREAD(post_a_job)
{
    pthread_mutex_lock(&mutex);
    jobs++;
    pthread_mutex_unlock(&mutex);
    eventfd_write(bell, 1);
}

THREAD(serve_two_jobs)
{
    for (int seen = 0; seen < 2;) {
        assert(next_ready(-1) == bell);
        if (!drains_late)
            eventfd_read(bell, &(eventfd_t){0});
        pthread_mutex_lock(&mutex);
        seen = jobs;
        pthread_mutex_unlock(&mutex);
        if (drains_late)
            eventfd_read(bell, &(eventfd_t){0});
    }
}

ALSO_NATIVELY(a_loop, EXHAUSTIVE ":jobs=2")
{
    set = epoll_create1(0);
    watch(bell = eventfd(0, EFD_NONBLOCK), EPOLLIN);
    run_crowd(2, post_a_job, serve_two_jobs);
}

CASE(a_loop_that_drains_too_late, EXHAUSTIVE, 1, "deadlock.*epoll_wait on descriptor")
{
    drains_late = true;
    a_loop();
}

THREAD(poll_and_select)
{
    struct pollfd both[] = {{bell, POLLIN, 0}, {ends[0], POLLIN, 0}};
    fd_set readable;

    assert(poll(both, 2, -1) == 1 && !both[0].revents && both[1].revents & POLLIN && data);
    FD_ZERO(&readable);
    FD_SET(bell, &readable);
    FD_SET(ends[0], &readable);
    assert(select(FD_SETSIZE, &readable, NULL, NULL, NULL) == 1 && !FD_ISSET(bell, &readable));
    assert(syscall(SYS_read, ends[0], &(char){0}, 1) == 1);
    assert(poll(both, 1, 0) == 0 && poll(both, 1, 2) == 0);
}

ALSO_NATIVELY(polls, EXHAUSTIVE)
{
    bell = eventfd(0, 0);
    assert(pipe(ends) == 0);
    run_pair(poll_and_select, write_twice);
}

ALSO_NATIVELY(timers, "runs=3")
{
    struct timespec start, end;
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    uint64_t ticks;

    set = epoll_create1(0);
    watch(timer, EPOLLIN);
    clock_gettime(CLOCK_MONOTONIC, &start);
    timerfd_settime(timer, 0, &(struct itimerspec){{0, 2000000}, {0, 10000000}}, NULL);
    begin_search();
    assert(next_ready(-1) == timer && read(timer, &ticks, 8) == 8 && read(timer, &ticks, 8) == 8);
    clock_gettime(CLOCK_MONOTONIC, &end);
    assert((end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec >= 12000000);
    while (next_ready(0) != timer)
        continue;
    timerfd_settime(timer, 0, &(struct itimerspec){{0, 0}, {0, 0}}, NULL);
    assert(next_ready(5) == -1);
}

/* ---- What the lead-in made ---- */

CASE(is_put_back_with_no_fork, "runs=40:jobs=2", 0, "^mt_sched: no failure in|also natively")
{
    int pair[2], edge = eventfd(1, 0), once = eventfd(1, 0), fresh = eventfd(0, 0);
    eventfd_t count;

    assert(pipe2(ends, O_CLOEXEC) == 0 && socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) == 0);
    assert(open("/proc/self/exe", O_RDONLY) > pair[1]);
    bell = eventfd(2, EFD_SEMAPHORE | EFD_NONBLOCK);
    set = epoll_create1(0);
    put(ends[1], "abc");
    get(ends[0], "a");
    close(ends[1]);
    put(pair[0], "one");
    put(pair[0], "two");
    watch(edge, EPOLLIN | EPOLLET);
    watch(once, EPOLLIN | EPOLLONESHOT);
    watch(fresh, EPOLLIN | EPOLLET);
    assert(next_ready(0) == edge && next_ready(0) == once && eventfd_write(fresh, 1) == 0);

    begin_search();
    assert(next_ready(0) == fresh && next_ready(0) == -1);
    assert(eventfd_write(edge, 1) == 0 && next_ready(0) == edge);
    get(ends[0], "bc");
    get(ends[0], "");
    assert(fcntl(ends[0], F_GETFD) == FD_CLOEXEC && close(ends[0]) == 0);
    assert(recv(pair[1], large, 9, 0) == 3 && recv(pair[1], large, 9, 0) == 3 && large[0] == 't');
    assert(recv(pair[1], large, 9, MSG_DONTWAIT) < 0 && errno == EAGAIN);
    assert(eventfd_read(bell, &count) == 0 && count == 1 && eventfd_read(bell, &count) == 0);
    assert(eventfd_read(bell, &count) < 0 && errno == EAGAIN);
    put(pair[0], "left over");
}

static pid_t fork_a_writer(void)
{
    assert(pipe(ends) == 0);

    pid_t child = fork();
    if (!child) {
        usleep(10000);
        put(ends[1], "ab");
        close(ends[1]);
        _exit(0);
    }
    get(ends[0], "a");
    return child;
}

ALSO_NATIVELY(a_child_that_has_ended, "runs=3")
{
    waitpid(fork_a_writer(), NULL, 0);
    begin_search();
    get(ends[0], "b");
}

CASE(a_child_that_may_not_have, "", 2, "uses read on a descriptor that leads outside")
{
    fork_a_writer();
    begin_search();
    get(ends[0], "b");
}

CASE(a_set_that_leads_outside, "", 2, "uses epoll_wait on a descriptor that leads outside")
{
    set = epoll_create1(0);
    watch(socket(AF_UNIX, SOCK_DGRAM, 0), EPOLLIN);
    begin_search();
    next_ready(-1);
}

/* ---- Other ways to look into a pipe ---- */

THREAD(fill_in_and_put)
{
    data = 1;
    put(ends[1], "a");
}

static int waiting_bytes(void)
{
    int count = 0;

    assert(ioctl(ends[0], FIONREAD, &count) == 0);
    return count;
}

ALSO_NATIVELY(a_count_of_bytes_follows_their_write, EXHAUSTIVE)
{
    pthread_t writer;

    assert(pipe(ends) == 0);
    pthread_create(&writer, NULL, fill_in_and_put, NULL);
    assert(!waiting_bytes() || data);
    pthread_join(writer, NULL);
}

CASE(and_may_come_after_it, EXHAUSTIVE, 1, "assertion.*waiting_bytes")
{
    pthread_t writer;

    assert(pipe(ends) == 0);
    pthread_create(&writer, NULL, fill_in_and_put, NULL);
    assert(!waiting_bytes());
    pthread_join(writer, NULL);
}

CASE(a_stream_would_empty_it_for_good, "", 2,
     "uses a stream's read on a descriptor that leads outside")
{
    assert(pipe(ends) == 0);

    FILE *stream = fdopen(ends[0], "r");
    put(ends[1], "ab");
    begin_search();
    assert(fgetc(stream) == 'a');
}

CASE(or_fill_it, "", 2, "uses a stream's write on a descriptor that leads outside")
{
    FILE *stream = popen("cat", "w"); /* NOLINT(cert-env33-c) */

    begin_search();
    fputs("a", stream);
    fflush(stream);
}

ALSO_NATIVELY(what_the_lead_in_has_buffered_is_kept, "runs=20")
{
    FILE *stream = popen("printf ab; exit 3", "r"); /* NOLINT(cert-env33-c) */

    assert(fgetc(stream) == 'a' && WEXITSTATUS(pclose(stream)) == 3 && pipe(ends) == 0);
    put(ends[1], "cd");
    stream = fdopen(ends[0], "r");
    assert(fileno(stream) == ends[0] && fgetc(stream) == 'c');
    begin_search();
    assert(fgetc(stream) == 'd');
}
