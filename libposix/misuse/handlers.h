// Warns of a lock, a stream or the heap in a signal handler. The handler may have interrupted the very thread
// that holds the lock, or that is half-way through a printf or a malloc.
#pragma once

#include "kernel/critical_section.h"
#include "kernel/report/slip.h"
#include "kernel/thread.h"

namespace posix::misuse {

extern bool handlers_have_run;

// A signal is about to alert this thread.
void note_signal(const kernel::CriticalSection&, const kernel::Thread& receiver);

// The function that calls a handler makes one of these first.
class RunningHandler {
public:
    explicit RunningHandler(int signal);
    ~RunningHandler();
    RunningHandler(const RunningHandler&) = delete;

private:
    int outer_signal_ = 0;
};

void examine_lock(const void* lock);
void examine_library_call(bool uses_heap);

// The caller may be about to wait for one of the program's locks or semaphores.
inline void check_lock(const void* lock) {
    if (kernel::checked_build && handlers_have_run)
        examine_lock(lock);
}

// The C library is about to take one of its own locks.
inline void check_library_call(bool uses_heap) {
    if (kernel::checked_build && handlers_have_run)
        examine_library_call(uses_heap);
}

} // namespace posix::misuse
