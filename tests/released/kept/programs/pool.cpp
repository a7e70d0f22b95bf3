// Workers wait on a condition for tasks, and hand back the results through futures.
#include <condition_variable>
#include <deque>
#include <future>
#include <iostream>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "order.h"

std::mutex lock;
std::condition_variable changed;
std::deque<std::packaged_task<long(long)>> tasks;
bool closed;

void serve(long worker) {
    for (;;) {
        std::unique_lock hold(lock);
        changed.wait(hold, [] { return closed || !tasks.empty(); });
        if (tasks.empty())
            return;
        auto task = std::move(tasks.front());
        tasks.pop_front();
        mark(worker);
        hold.unlock();
        task(worker);
    }
}

int main() {
    std::vector<std::thread> workers;
    std::vector<std::future<long>> results;
    auto factor = std::make_shared<int>(10);
    for (long worker = 0; worker < 2; worker++)
        workers.emplace_back(serve, worker);
    for (int job = 1; job <= 4; job++) {
        std::lock_guard hold(lock);
        results.push_back(tasks.emplace_back([=](long worker) { return mark(worker), job * *factor + worker; })
                              .get_future());
        closed = job == 4;
        mark(12);
        changed.notify_all();
    }
    for (auto& result : results)
        std::cout << result.get() << std::endl;
    for (auto& worker : workers)
        worker.join();
    return verdict(9);
}
