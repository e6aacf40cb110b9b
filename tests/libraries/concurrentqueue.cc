// moodycamel's queue for many producers and consumers. It is all in headers, so all of it is seen.
#include <concurrentqueue/blockingconcurrentqueue.h>
#include <cstdlib>
#include <thread>

#include "planted.h"

// Version 1.0.3 has a real race by C11's rules. Each consumer counts itself out of a block by a
// release alone. The last one hands the block on for reuse, though it has not acquired what the
// others and their producers did to it.
extern "C" const char *__tsan_default_suppressions()
{
    return std::getenv("NO_SUPPRESSION") ? "" : "race_top:ImplicitProducer::*queue\n";
}

namespace
{

struct SmallBlocks : moodycamel::ConcurrentQueueDefaultTraits {
    static const size_t BLOCK_SIZE = 2; // so that a few items cross from one to the next
    static const int MAX_SEMA_SPINS = 2;
};

moodycamel::BlockingConcurrentQueue<int *, SmallBlocks> queue(4);

void produce()
{
    for (int value = 1; value <= 3; value++) {
        int *item = new int(value);

        queue.enqueue(item);
        if (is_planted("write_after_enqueue"))
            *item = value;
    }
}

int consume()
{
    int sum = 0;

    for (int i = 0; i < 3; i++) {
        int *item = nullptr;

        if (is_planted("trust_the_size")) {
            while (queue.size_approx() < 1)
                std::this_thread::yield();
            bool was_there = queue.try_dequeue(item);
            assert(was_there);
        } else {
            queue.wait_dequeue(item);
        }
        sum += *item;
    }
    return sum;
}

} // namespace

int main(int argc, char **argv)
{
    int others = 0;

    plant(argc, argv);

    std::thread first(produce), second(produce), consumer([&] { others = consume(); });
    int own = consume();
    first.join();
    second.join();
    consumer.join();
    assert(own + others == 12);
}
