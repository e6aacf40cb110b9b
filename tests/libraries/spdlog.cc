// spdlog's asynchronous logger, built from its headers: two threads log, and two workers write.
#include <spdlog/async.h>
#include <spdlog/sinks/base_sink.h>

#include "planted.h"

namespace
{

int lines;

template <class Mutex> class Counter : public spdlog::sinks::base_sink<Mutex>
{
    void sink_it_(const spdlog::details::log_msg & /*message*/) override
    {
        lines++;
    }
    void flush_() override
    {
    }
};

spdlog::sink_ptr make_sink()
{
    if (is_planted("unlocked_sink"))
        return std::make_shared<Counter<spdlog::details::null_mutex>>();
    return std::make_shared<Counter<std::mutex>>();
}

} // namespace

int main(int argc, char **argv)
{
    plant(argc, argv);

    auto policy = is_planted("overrun") ? spdlog::async_overflow_policy::overrun_oldest
                                        : spdlog::async_overflow_policy::block;
    auto pool = std::make_shared<spdlog::details::thread_pool>(2, 2);
    auto logger = std::make_shared<spdlog::async_logger>("test", make_sink(), pool, policy);
    auto log = [&] {
        logger->log(spdlog::level::info, "one");
        logger->log(spdlog::level::info, "two");
    };

    std::thread other(log);
    log();
    other.join();
    pool.reset(); // which drains the queue and joins the workers
    assert(lines == 4);
}
