// Abseil's Mutex and CondVar. They are precompiled, from atomic instructions and futexes.
#include <absl/synchronization/mutex.h>
#include <thread>

#include "planted.h"

namespace
{

absl::Mutex mutex, other_mutex;
absl::CondVar paid_in;
int balance;
bool is_open;

void pay_in()
{
    absl::MutexLock lock(is_planted("wrong_mutex") ? &other_mutex : &mutex);

    balance++;
    if (!is_planted("no_signal"))
        paid_in.Signal();
}

void take_out()
{
    mutex.LockWhen(absl::Condition(&is_open));
    while (!balance && !is_planted("wrong_mutex"))
        paid_in.Wait(&mutex);
    if (is_planted("lock_let_go")) {
        mutex.Unlock();
        mutex.Lock();
    }
    assert(balance > 0 || is_planted("wrong_mutex"));
    balance--;
    mutex.Unlock();
}

} // namespace

int main(int argc, char **argv)
{
    plant(argc, argv);

    std::thread first(take_out), second(take_out);
    mutex.Lock();
    is_open = true;
    mutex.Unlock();
    pay_in();
    pay_in();
    first.join();
    second.join();

    absl::ReaderMutexLock lock(&mutex);
    assert(balance == 0);
}
