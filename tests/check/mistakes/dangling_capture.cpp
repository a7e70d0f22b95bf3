// A lambda captures a local by reference and runs after its function has returned.
#include <chrono>
#include <cstdio>
#include <string>
#include <thread>

static std::thread greet_later(int times) {
    std::string name = "a name too long to be stored in place";
    return std::thread([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        std::printf("%d times %.40s, should be 3\n", times, name.c_str()); /* here */
    });
}

int main() {
    std::thread thread = greet_later(3);
    std::printf("waiting %d\n", 1);
    thread.join();
}
