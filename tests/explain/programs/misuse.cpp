// The same kinds of misuse through the C++ library. A comment names each line that a test looks for.
#include <atomic>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <thread>
#include <vector>

#include "choose.h"

using namespace std::chrono_literals;

std::mutex lock;

struct Counter {
    Counter() { pthread_mutex_init(&mutex, nullptr); }
    void add() {
        pthread_mutex_lock(&mutex); // locks a copy
        ++count;
        pthread_mutex_unlock(&mutex);
    }
    pthread_mutex_t mutex;
    int count = 0;
};

void captures_by_value() {
    Counter counter;
    std::thread([counter]() mutable { counter.add(); }).join();
}

void deletes_an_awaited_condition() {
    auto* changed = new std::condition_variable;
    std::thread([changed] {
        std::unique_lock guard(lock);
        changed->wait(guard);
    }).detach();
    std::this_thread::sleep_for(1ms);
    delete changed; // deletes
}

void on_signal(int) {
    std::lock_guard guard(lock); // handler locks
}

void handler_deadlocks() {
    std::signal(SIGUSR1, on_signal);
    std::lock_guard guard(lock);
    std::raise(SIGUSR1);
}

void right_static_threads() {
    static std::vector<std::jthread> joined_after_main;
    for (int count = 0; count < 3; ++count) {
        std::condition_variable made_again_in_one_place;
        made_again_in_one_place.notify_all();
        joined_after_main.emplace_back([] { std::lock_guard guard(lock); });
    }
}

CHOOSE(CASE(captures_by_value), CASE(deletes_an_awaited_condition), CASE(handler_deadlocks),
       CASE(right_static_threads))
