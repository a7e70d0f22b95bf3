// Waiting for descriptors, in read and write as in poll and select.
#pragma once

#include "kernel/critical_section.h"

namespace posix::files {

// `event` is POLLIN or POLLOUT. False if a signal handler has cut the wait short. A cancellation point.
bool wait_until_ready(int descriptor, short event);

// For whoever may have made a descriptor ready, interrupt handlers included. May switch threads.
void wake_the_ready(const kernel::CriticalSection&);

} // namespace posix::files
