// Time in nanoseconds: a length, or a reading of a clock, which is the length since that clock's zero.
// It holds 292 years. A sum that would be longer becomes `forever`, so a distant deadline stays distant.
#pragma once

#include <stdint.h>

namespace kernel {

enum class Duration : int64_t {};

constexpr Duration no_time{0};
constexpr Duration forever{INT64_MAX};

constexpr int64_t nanoseconds_in(Duration duration) { return static_cast<int64_t>(duration); }
constexpr Duration microseconds(int64_t count) { return Duration{count * 1'000}; }
constexpr Duration milliseconds(int64_t count) { return Duration{count * 1'000'000}; }
constexpr Duration seconds(int64_t count) { return Duration{count * 1'000'000'000}; }

// For operands that are known to be small, such as times since boot.
constexpr Duration operator+(Duration a, Duration b) {
    return Duration{nanoseconds_in(a) + nanoseconds_in(b)};
}
constexpr Duration operator-(Duration a, Duration b) {
    return Duration{nanoseconds_in(a) - nanoseconds_in(b)};
}

// For operands that a program chose. They must not both be negative.
constexpr Duration saturating_sum(Duration a, Duration b) {
    int64_t sum = 0;
    return __builtin_add_overflow(nanoseconds_in(a), nanoseconds_in(b), &sum) ? forever : Duration{sum};
}

} // namespace kernel
