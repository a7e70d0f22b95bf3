// The queue is tested under one hold of the lock, and used under another.
#include <cassert>
#include <cstdio>
#include <map>
#include <mutex>
#include <queue>
#include <string>
#include <thread>

std::mutex lock;
std::queue<std::string> jobs;
std::map<std::string, int> done;

void work(int worker) {
    for (;;) {
        {
            std::lock_guard hold(lock);
            if (jobs.empty())
                return;
        }
        std::lock_guard hold(lock);
        std::printf("worker %d finds %d jobs\n", worker, int(jobs.size()));
        assert(!jobs.empty());
        done[jobs.front()]++;
        jobs.pop();
    }
}

int main() {
    for (int job = 0; job < 3; job++)
        jobs.push("job " + std::to_string(job));
    std::jthread a(work, 1), b(work, 2);
}
