// What the rest of libposix knows of thread sets.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix {

constexpr clockid_t group_clock_bit = 1 << 29; // the rest of such an id is the set's handle

// These are null until the program creates a set, so other programs do not have the code.
inline kernel::Clock* (*find_group_clock)(clockid_t);
inline void (*leave_thread_set)(Pthread& member);

} // namespace posix
