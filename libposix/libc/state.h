// The C library's state for one thread: errno, and the scratch space of printf, strtod and others.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix {

void release_library_state(Pthread&);

} // namespace posix
