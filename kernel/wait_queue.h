// The one way to block. Every semaphore, mutex, condition and sleep is a wait queue and a little state.
// Waiters are in order of urgency, and move when their urgency changes.
#pragma once

#include "kernel/thread_queue.h"

namespace kernel {

class WaitQueue {
public:
    bool empty() const { return threads_.empty(); }
    Thread* first() const { return threads_.first(); }
    const ThreadQueue<&Thread::wait_link>& threads() const { return threads_; }

    // Queues the caller, and runs other threads until it is woken, the deadline comes or it is alerted.
    // Not for interrupt handlers.
    WaitResult block(const CriticalSection&, WaitReason, const Deadline& = never);

    // Takes a waiter out and makes it ready. These do not reschedule.
    void wake(const CriticalSection&, Thread&);
    void wake_all(const CriticalSection&);

    // wake(), and then reschedule(), for an operation that wakes only one.
    void wake_and_reschedule(const CriticalSection&, Thread&);

    // Ends a blocked thread's wait early, in whichever queue it is. Does not reschedule.
    static void abandon(const CriticalSection&, Thread&, WaitResult);

    // The halves of block() and of wake(), for the mutex, whose woken waiter keeps its place until it runs.
    // block() is add() and suspend(), which leaves the caller `blocked`. wake() is remove() and resume().
    void add(const CriticalSection&, Thread&, WaitReason);
    WaitResult suspend(const CriticalSection&, const Deadline&); // if not woken, it has left the queue
    void remove(const CriticalSection&, Thread&);
    static void resume(const CriticalSection&, Thread&, WaitResult);

    // Moves a waiter whose urgency has changed.
    void reorder(const CriticalSection&, Thread&);

private:
    ThreadQueue<&Thread::wait_link> threads_;
};

} // namespace kernel
