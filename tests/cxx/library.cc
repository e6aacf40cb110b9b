// C++ under mt-sched-c++. Each case is right as it stands, and has a fault if the program's second
// argument is "planted".
#include <atomic>
#include <barrier>
#include <cassert>
#include <condition_variable>
#include <cstdio>
#include <cstring>
#include <future>
#include <iostream>
#include <latch>
#include <memory>
#include <mutex>
#include <pthread.h>
#include <random>
#include <semaphore>
#include <sstream>
#include <string>
#include <thread>

namespace
{

bool planted;
int shared;
std::mutex mutex;

template <class Function> void on_two_threads(Function function)
{
    std::thread other(function);

    function();
    other.join();
}

void local_static()
{
    struct Table {
        int size = 3;
        Table()
        {
            std::this_thread::yield();
            if (shared++ == 0 && !planted)
                throw 0;
        }
    };

    on_two_threads([] {
        try {
            static Table table;

            assert(table.size == 3);
            if (planted)
                table.size = 3;
        } catch (int) { // NOLINT(bugprone-empty-catch)
        }
    });
}

struct Tally {
    int count = 0;
    ~Tally()
    {
        shared += count;
    }
};
thread_local Tally tally;

void thread_local_destructor()
{
    std::thread other([] { tally.count = 2; });
    assert(!planted || shared == 0);
    other.join();
    assert(shared == 2);
}

void exception_pointer()
{
    struct Error {
        int code = 3;
        ~Error()
        {
            code = 0;
        }
    };
    auto look = [](const std::exception_ptr &error) {
        try {
            std::rethrow_exception(error);
        } catch (Error &caught) {
            std::this_thread::yield();
            assert(caught.code == 3 && std::uncaught_exceptions() == 0);
            if (planted)
                caught.code = 3;
        }
    };

    std::exception_ptr error = std::make_exception_ptr(Error());
    std::thread first(look, error), second(look, error);
    error = nullptr;
    first.join();
    second.join();
}

void exit_unwinds()
{
    auto hold_and_exit = [](void *) -> void * {
        std::unique_lock<std::mutex> lock(mutex);

        if (planted)
            lock.release();
        pthread_exit(nullptr);
    };
    pthread_t thread;

    pthread_create(&thread, nullptr, hold_and_exit, nullptr);
    pthread_join(thread, nullptr);

    const std::lock_guard<std::mutex> lock(mutex);
}

void once_that_throws()
{
    static std::once_flag flag;

    on_two_threads([] {
        try {
            std::call_once(flag, [] {
                if (shared++ == 0 && !planted)
                    throw 0;
            });
        } catch (int) { // NOLINT(bugprone-empty-catch)
        }
    });
    assert(shared == 2);
}

// The other thread writes and signals; this one waits and reads.
template <class Signal, class Wait> void hand_over(Signal signal, Wait wait)
{
    std::thread other([&] {
        shared = 1;
        signal();
    });

    if (!planted)
        wait();
    assert(shared == 1);
    other.join();
}

void future()
{
    std::promise<int> promise;
    std::future<int> result = promise.get_future();

    hand_over([&] { promise.set_value(7); }, [&] { assert(result.get() == 7); });
    assert(std::async(std::launch::async, [] { return 8; }).get() == 8);
}

void latch()
{
    std::latch latch(1);

    hand_over([&] { latch.count_down(); }, [&] { latch.wait(); });
}

void barrier()
{
    std::barrier<> barrier(2);

    hand_over([&] { (void)barrier.arrive(); }, [&] { barrier.arrive_and_wait(); });
}

void semaphore()
{
    std::binary_semaphore semaphore(0);

    hand_over([&] { semaphore.release(); }, [&] { semaphore.acquire(); });
}

void atomic_wait()
{
    std::atomic<int> flag{0};

    hand_over([&] { flag = 1, flag.notify_one(); }, [&] { flag.wait(0); });
}

void stop_token()
{
#ifdef __cpp_lib_jthread
    std::condition_variable_any never;
    const std::jthread other([&](const std::stop_token &stop) {
        std::unique_lock<std::mutex> lock(mutex);

        never.wait(lock, planted ? std::stop_token() : stop, [] { return false; });
    });
#else
    latch();
#endif
}

void string()
{
    static std::string text;

    on_two_threads([] {
        std::unique_lock<std::mutex> lock(mutex, std::defer_lock);

        if (!planted)
            lock.lock();
        text += "long enough to need the heap";
    });
}

// Neither changes the size, so only the characters can race.
void search_in_string()
{
    static std::string text(40, 'a');
    std::thread other([] { text[planted ? 10 : 30] = 'a'; });

    text[20] = 'b';
    assert(text.find('b') == 20);
    other.join();
}

void fill_of_wide_string()
{
    static std::wstring text(40, L'a');
    const wchar_t *first = text.data();
    std::thread other([&] { shared = first[planted ? 10 : 30] == 0; });

    text.replace(0, 20, 20, L'b');
    other.join();
}

// The shared library makes the future ready, by an atomic of its own.
void promise_at_exit()
{
    std::promise<void> promise;
    auto future = promise.get_future();
    std::thread other([&] {
        planted ? promise.set_value() : promise.set_value_at_thread_exit();
        shared = 1;
    });

    future.get();
    assert(shared);
    other.join();
}

void standard_stream()
{
    on_two_threads([] { std::cout << (planted ? shared++ : 1) << " line\n"; });
}

void printed_string()
{
    std::string text = "abc";
    std::thread other([&] { std::cout << text; });

    if (planted)
        text += "d";
    other.join();
}

void hashed_string()
{
    std::string text = "abc";
    std::thread other([&] { assert(std::hash<std::string>()(text)); });

    if (planted)
        text[1] = 'x';
    other.join();
}

void string_that_is_read_in()
{
    std::string common;

    on_two_threads([&] {
        std::istringstream input("word");
        std::string own;

        input >> (planted ? common : own);
    });
}

void string_stream()
{
    std::ostringstream common;

    on_two_threads([&] {
        std::ostringstream own;

        (planted ? common : own) << "line";
    });
}

void random_device()
{
    on_two_threads([] {
        for (unsigned count = std::random_device()() % 4; count; count--)
            std::this_thread::yield();
        if (planted)
            shared++;
    });
}

void shared_pointer()
{
    auto owner = std::shared_ptr<int>(new int(1));
    const int *raw = owner.get();
    std::thread other([raw, weak = std::weak_ptr<int>(owner), copy = planted ? nullptr : owner] {
        shared = *raw;
    });

    owner.reset();
    other.join();
}

} // namespace

#define NAMED(function) {#function, function}

int main(int argc, char **argv)
{
    const struct {
        const char *name;
        void (*run)();
    } cases[] = {NAMED(local_static),
                 NAMED(thread_local_destructor),
                 NAMED(exception_pointer),
                 NAMED(exit_unwinds),
                 NAMED(once_that_throws),
                 NAMED(future),
                 NAMED(latch),
                 NAMED(barrier),
                 NAMED(semaphore),
                 NAMED(atomic_wait),
                 NAMED(stop_token),
                 NAMED(string),
                 NAMED(search_in_string),
                 NAMED(fill_of_wide_string),
                 NAMED(promise_at_exit),
                 NAMED(standard_stream),
                 NAMED(printed_string),
                 NAMED(hashed_string),
                 NAMED(string_that_is_read_in),
                 NAMED(string_stream),
                 NAMED(random_device),
                 NAMED(shared_pointer)};

    planted = argc > 2;
    for (const auto &each : cases) {
        if (argc == 1)
            puts(each.name);
        else if (strcmp(argv[1], each.name) == 0)
            each.run();
    }
    return 0;
}
