// The parts of the C++ library that depend on what the C library declares.
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

struct alignas(16) Vector {
    float parts[4];
};

int main() {
    volatile long double half = 2.5L;
    char text[32];
    std::snprintf(text, sizeof text, "%ld %d", std::chrono::hours(1'000'000) / std::chrono::seconds(1), 7);
    auto first = std::make_unique<Vector>(), second = std::make_unique<Vector>();
    std::atomic<Vector> large(Vector{{1, 2, 3, 4}});
    bool right = std::round(half) == 3 && std::cbrt(27.0) == 3 && std::log2(1 << 29) == 29 &&
                 std::pow(half, 2) == 6.25L && text == std::string("3600000000 7") &&
                 large.load().parts[3] == 4 &&
                 (std::uintptr_t(first.get()) | std::uintptr_t(second.get())) % 16 == 0;
    std::puts(right ? "ok" : "wrong");
}
