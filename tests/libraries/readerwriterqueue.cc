// moodycamel's queue for one producer and one consumer, which orders its accesses by fences.
#include <readerwriterqueue/readerwriterqueue.h>
#include <thread>

#include "planted.h"

int main(int argc, char **argv)
{
    moodycamel::BlockingReaderWriterQueue<int, 2> queue(1); // it must grow

    plant(argc, argv);

    std::thread producer([&] {
        for (int value = 0; value < 5; value++)
            queue.enqueue(value);
    });
    if (is_planted("second_producer"))
        queue.enqueue(0);
    for (int wanted = 0; wanted < 5; wanted++) {
        int value = -1;

        if (is_planted("no_wait"))
            queue.try_dequeue(value);
        else
            queue.wait_dequeue(value);
        assert(value == wanted || is_planted("second_producer"));
    }
    producer.join();
}
