/* A libuv loop, woken by another thread's uv_async_send and by the end of uv_queue_work. */
#include <stdlib.h>
#include <uv.h>

#include "planted.h"

enum {
    MESSAGES = 2
};

static uv_loop_t loop;
static uv_mutex_t mutex;
static uv_thread_t sender;
static int unread, received, squares;

static void send_messages(void *handle)
{
    for (int i = 0; i < MESSAGES; i++) {
        uv_mutex_lock(&mutex);
        unread++;
        uv_mutex_unlock(&mutex);
        uv_async_send(handle);
    }
}

/* Several sends may come as one call. */
static void receive(uv_async_t *handle)
{
    uv_mutex_lock(&mutex);
    received += is_planted("one_call_a_send") ? 1 : unread;
    unread = 0;
    uv_mutex_unlock(&mutex);
    if (received == MESSAGES) {
        uv_thread_join(&sender); /* it may still be about to use the handle */
        uv_close((uv_handle_t *)handle, NULL);
    }
}

static void square(uv_work_t *work)
{
    int *number = work->data;

    *number *= *number;
    if (is_planted("sum_in_the_pool"))
        squares += *number;
}

static void add_up(uv_work_t *work, int status)
{
    assert(status == 0);
    if (!is_planted("sum_in_the_pool"))
        squares += *(int *)work->data;
}

int main(int argc, char **argv)
{
    static uv_async_t wake_up;
    static int numbers[] = {2, 3};
    static uv_work_t works[] = {{.data = &numbers[0]}, {.data = &numbers[1]}};

    plant(argc, argv);
    setenv("UV_THREADPOOL_SIZE", "2", true);
    uv_loop_init(&loop);
    uv_mutex_init(&mutex);
    uv_async_init(&loop, &wake_up, receive);
    uv_thread_create(&sender, send_messages, &wake_up);
    uv_queue_work(&loop, &works[0], square, add_up);
    uv_queue_work(&loop, &works[1], square, add_up);
    uv_run(&loop, UV_RUN_DEFAULT);
    assert(squares == 13);
    return uv_loop_close(&loop);
}
