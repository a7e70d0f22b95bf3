// Warns of mistakes in joining threads, and in not joining them.
#pragma once

#include "libposix/threads/pthread.h"

namespace posix::misuse {

// The thread has just been created, or detached.
void note_thread(const kernel::CriticalSection&, const Pthread&);

// The caller has tried to join or to detach this, and it is no joinable thread.
void warn_of_unjoinable(pthread_t);

// The thread has ended, and its joiner is given its result.
void check_result(const Pthread&);

// The program ends with this status, and its destructors have run.
void check_exit(int status);

} // namespace posix::misuse
