// Priority inheritance and priority ceilings.
//
// A thread's effective urgency is never saved and restored. It is worked out afresh from what is true now:
// its base urgency, the ceilings of the mutexes that it holds, and the first waiter of each inheritance
// mutex that it holds. So mutexes may be unlocked in any order, and waiters may leave or change priority.
#pragma once

#include "kernel/thread.h"

namespace kernel {

// Call it whenever one of those things may have changed. It passes a change on to the owner of the mutex
// that the thread waits for, and so on down the chain. Does not reschedule.
void update_effective_urgency(const CriticalSection&, Thread&);

} // namespace kernel
