// What a thread is waiting for, whether it has blocked or has been switched from just before the call.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore {

struct Wait {
    Want want;
    uintptr_t object; // a kernel::Mutex, a kernel::Semaphore, or a thread's number
    bool patient;     // it has no time limit

    // Whether the object has nothing to give just now: it is locked, or empty, or has not ended.
    bool is_closed() const;

    // Whether the thread can get no further until another does something.
    bool holds_up(const kernel::Thread&) const;
};

Wait wait_of(const kernel::Thread&);

// Whether the wait leaves no trace, so that a thread that waits might just as well have come later. That is
// so if waiters may be served in any order, and nothing but the object can end the wait.
bool is_traceless(const Wait&);

} // namespace observe::explore
