// Translates POSIX's timespecs to the kernel's durations and deadlines, and back.
#pragma once

#include <errno.h>
#include <sys/time.h>
#include <time.h>

#include "kernel/thread.h"

namespace posix {

constexpr long nanoseconds_per_second = 1'000'000'000;

inline bool is_time(const timespec& time) {
    return time.tv_nsec >= 0 && time.tv_nsec < nanoseconds_per_second;
}
inline bool is_length(const timespec& time) { return is_time(time) && time.tv_sec >= 0; }

// A time before a clock's zero becomes its zero, and one too far ahead becomes `forever`.
kernel::Duration to_duration(const timespec&);
timespec to_timespec(kernel::Duration);

// The result is not is_time() if the timeval was out of range.
timespec to_timespec(const timeval&);
timeval to_timeval(const timespec&);

// Whether the timed locks and waits accept it.
inline bool is_timeout_clock(clockid_t clock) { return clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC; }

// How long a call may wait, and what it returns if that is not long enough.
struct Timeout {
    kernel::Deadline deadline;
    int error;

    // A bad time is an error only if the call has to wait, so it is a deadline that has passed, with EINVAL.
    static Timeout at(clockid_t, const timespec*);
    static Timeout at_once(int error) { return {{&kernel::monotonic_clock, kernel::no_time}, error}; }

    int error_for(kernel::WaitResult result) const {
        return result == kernel::WaitResult::woken       ? 0
               : result == kernel::WaitResult::timed_out ? error
                                                         : EINTR;
    }
};

inline constexpr Timeout no_timeout = {kernel::never, ETIMEDOUT};

} // namespace posix
