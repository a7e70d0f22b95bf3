// Mistakes with memory in C++, each at the line that bears its name, and one right program.
#include <chrono>
#include <cstdio>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "../../explain/programs/choose.h"

static volatile int sink;

static void stale_element() {
    std::vector<int> numbers = {1};
    int& first = numbers[0];
    numbers.resize(100); // grows
    sink = first;        // stale_element
}

static void deleted_twice() {
    int* volatile number = new int;
    delete number;
    delete number; // deleted_twice
}

static std::thread count_later(int times) {
    return std::thread([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        sink = times; // dangling_capture
    });
}

static void dangling_capture() { count_later(3).join(); }

static void deleted_mutex() {
    auto* volatile mutex = new std::mutex;
    delete mutex;
    mutex->lock(); // deleted_mutex
}

static int parse(const std::string& text) {
    char large[70000];
    std::snprintf(large, sizeof large, "%s", text.c_str());
    return std::stoi(large);
}

static void right_exceptions() {
    int caught = 0;
    std::thread([&] {
        for (int round = 0; round < 20; round++)
            try {
                sink = parse(std::string(40, 'x'));
            } catch (const std::invalid_argument&) {
                caught++;
            }
        char larger[72000];
        memset(larger, 0, sizeof larger);
        std::puts(caught == 20 && larger[sink] == 0 ? "ok" : "wrong");
    }).join();
}

CHOOSE(CASE(stale_element), CASE(deleted_twice), CASE(dangling_capture), CASE(deleted_mutex),
       CASE(right_exceptions))
