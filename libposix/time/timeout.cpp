#include "libposix/time/timeout.h"

using kernel::Duration;

namespace posix {

Duration to_duration(const timespec& time) {
    constexpr time_t last_second = INT64_MAX / nanoseconds_per_second - 1;
    if (time.tv_sec < 0)
        return kernel::no_time;
    return time.tv_sec > last_second ? kernel::forever
                                     : kernel::seconds(time.tv_sec) + Duration{time.tv_nsec};
}

timespec to_timespec(Duration duration) {
    auto count = uint64_t(nanoseconds_in(duration));
    return {time_t(count / nanoseconds_per_second), long(count % nanoseconds_per_second)};
}

timespec to_timespec(const timeval& time) {
    return {time.tv_sec, time.tv_usec >= 0 && time.tv_usec < 1'000'000 ? time.tv_usec * 1000 : -1};
}

timeval to_timeval(const timespec& time) { return {time.tv_sec, time.tv_nsec / 1000}; }

Timeout Timeout::at(clockid_t clock, const timespec* time) {
    if (!time || !is_time(*time) || !is_timeout_clock(clock))
        return at_once(EINVAL);
    return {
        {clock == CLOCK_REALTIME ? &kernel::calendar_clock : &kernel::monotonic_clock, to_duration(*time)},
        ETIMEDOUT};
}

} // namespace posix
