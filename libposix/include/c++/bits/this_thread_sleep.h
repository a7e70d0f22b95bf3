// libstdc++ turns sleep_until into a relative sleep, from which `tharsis trace` cannot tell a thread's
// period. These overloads, for the clocks that the kernel has, make it an absolute one.
#pragma once

#include_next <bits/this_thread_sleep.h>

// A `t1` token counts the program's steps, and those of the library's own version among them.
#ifndef __THARSIS_FIRST_FORMAT__

#include <errno.h>
#include <time.h>

namespace std { // NOLINT(modernize-concat-nested-namespaces): programs may be C++11
namespace this_thread {

template <class _Duration> void __sleep_until(clockid_t __clock, _Duration __time) {
    if (__time < _Duration::zero())
        return;
    auto __seconds = chrono::duration_cast<chrono::seconds>(__time);
    auto __rest = chrono::duration_cast<chrono::nanoseconds>(__time - __seconds);
    ::timespec __when = {static_cast<time_t>(__seconds.count()), static_cast<long>(__rest.count())};
    while (::clock_nanosleep(__clock, TIMER_ABSTIME, &__when, nullptr) == EINTR)
        continue;
}

template <class _Duration>
void sleep_until(const chrono::time_point<chrono::steady_clock, _Duration>& __time) {
    __sleep_until(CLOCK_MONOTONIC, __time.time_since_epoch());
}

template <class _Duration>
void sleep_until(const chrono::time_point<chrono::system_clock, _Duration>& __time) {
    __sleep_until(CLOCK_REALTIME, __time.time_since_epoch());
}

} // namespace this_thread
} // namespace std

#endif
