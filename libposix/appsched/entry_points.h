// How the rest of libposix reaches application scheduling. These are null until the program creates a
// scheduler, so other programs do not have the code.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix::appsched {

// For pthread_create, with a thread that is enrolled. Waits for its scheduler's verdict, and returns 0 if it
// has started at `body`. After an error it is struck off, and the caller frees its memory.
inline int (*admit)(Pthread&, const pthread_attr_t&, void (*body)());

// For an alerted thread under SCHED_APP, which may have been told to stop while it was in the C library.
inline void (*obey_postponed_suspension)();

} // namespace posix::appsched
