// What Linux allows and this kernel does not. A free mutex, or a semaphore's unit, may go to any time-shared
// thread that wants it, and not only to the first in line. A signal may wake any waiter.
//
// The kernel knows nothing of this. The explorer rearranges its queues, and it then serves them in order.
#pragma once

#include "kernel/wait_queue.h"
#include "tools/runtime/explore/threads.h"

namespace observe::explore::overtaking {

// The thread whose mutex or unit this one could take, or null. That one has been woken, and has not yet run.
kernel::Thread* victim_of(const kernel::Thread&);

// Whether overtaking it may show something new. If not, it could as well have been preempted before its call.
bool is_known_to_wait(const kernel::Thread& victim);

// The thread is then ready, and must be the next to run.
void overtake(const kernel::CriticalSection&, kernel::Thread&, kernel::Thread& victim);

// For the queue of a condition that is about to be signalled.
bool may_be_woken_first(const kernel::Thread& waiter);
void put_first_in_queue(kernel::Thread& waiter);

// ---- The running thread's part ----

void note_locked(const kernel::CriticalSection&);

// Takes the unit that the thread has overtaken another for, if it has.
bool take_loot(const void* semaphore);

// After a wait has ended: whether the unit that ended it has been taken away, and there is no other.
bool must_wait_again(kernel::WaitQueue&);

} // namespace observe::explore::overtaking
