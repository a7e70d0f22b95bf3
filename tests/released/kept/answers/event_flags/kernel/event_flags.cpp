// The wait queue says who is waiting, and in what order. The list of requests says only what each wants: it
// does not follow changes of priority, and a thread that has timed out stays in it until it next runs. A
// field in Thread would save the search, at the price of a word in every thread.
#include "kernel/event_flags.h"

#include "kernel/scheduler.h"

namespace kernel {

bool EventFlags::take(uint32_t wanted) {
    bool all_set = (flags_ & wanted) == wanted;
    if (all_set)
        flags_ &= ~wanted;
    return all_set;
}

WaitResult EventFlags::wait(const CriticalSection& critical, uint32_t wanted, const Deadline& deadline) {
    if (take(wanted))
        return WaitResult::woken;
    Request request{&scheduler::current(), wanted, {}};
    requests_.push_back(request);
    WaitResult result = waiters_.block(critical, WaitReason::semaphore, deadline);
    requests_.remove(request);
    return result;
}

void EventFlags::set(const CriticalSection& critical, uint32_t flags) {
    flags_ |= flags;
    for (Thread* waiter = waiters_.first(); waiter;) {
        Thread* next = waiters_.threads().after(*waiter); // waking takes the waiter out of the queue
        for (const Request& request : requests_)
            if (request.thread == waiter && take(request.wanted))
                waiters_.wake(critical, *waiter);
        waiter = next;
    }
    // Only now: a waiter that ran in the middle of the loop could change the queue and the flags under it.
    scheduler::reschedule(critical);
}

} // namespace kernel
