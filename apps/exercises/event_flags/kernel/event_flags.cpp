// Exercise: add a new way of waiting to the kernel.
//
// Most real-time kernels have event flags, and POSIX does not. These work until somebody has to wait. Finish
// wait() and set(), so that:
//
//   - A thread waits until all the flags that it wants are set, and then takes them, which clears them. Until
//     then it takes none, and it takes none if its wait times out or is interrupted.
//   - set() goes through the waiters, most urgent first, and serves every one that it can. A waiter that
//     cannot be served does not hold up those behind it.
//   - set() takes the flags on the waiter's behalf, so that nobody can slip in before that waiter runs.
//   - When set() has served them all, the most urgent ready thread runs.
//
// Read kernel/semaphore.cpp, kernel/wait_queue.h and kernel/list.h first, in Tharsis's own folder. Block with
// WaitReason::semaphore, which only tells traces what to show. You may change the private part of
// event_flags.h. The check builds both files into a kernel of their own.
//
// Check it with:  tharsis mark event_flags event_flags.cpp
#include "kernel/event_flags.h"

#include "kernel/scheduler.h"

namespace kernel {

bool EventFlags::take(uint32_t wanted) {
    if ((flags_ & wanted) != wanted)
        return false;
    flags_ &= ~wanted;
    return true;
}

WaitResult EventFlags::wait(const CriticalSection&, uint32_t wanted, const Deadline&) {
    return take(wanted) ? WaitResult::woken : WaitResult::timed_out;
}

void EventFlags::set(const CriticalSection&, uint32_t flags) { flags_ |= flags; }

} // namespace kernel
