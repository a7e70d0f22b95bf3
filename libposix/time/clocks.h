// Finds the kernel's clock for each of POSIX's.
#pragma once

#include "libposix/time/timeout.h"

namespace posix {

// Null if there is no such clock. A thread's can be read until the thread has been joined.
kernel::Clock* find_clock(const kernel::CriticalSection&, clockid_t);

// Whether it would be the clock of one of MaRTE's thread sets.
bool is_group_clock(clockid_t);

// Whether a timer may be armed on the clock. An ended thread's would never expire, and its memory is about to
// go.
bool can_hold_timers(const kernel::CriticalSection&, clockid_t);

// The id that names the same clock for every thread, which CLOCK_THREAD_CPUTIME_ID does not.
clockid_t lasting_id(clockid_t);

} // namespace posix
