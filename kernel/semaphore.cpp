#include "kernel/semaphore.h"

#include "kernel/policy.h"

namespace kernel {

bool Semaphore::try_wait() {
    CriticalSection critical;
    return take(critical);
}

bool Semaphore::post() {
    CriticalSection critical;
    if (count_ == maximum)
        return false;
    event(Event::semaphore_posted, scheduler::current(), this, count_);
    if (Thread* waiter = waiters_.first()) {
        event(Event::semaphore_taken, *waiter, this, count_);
        waiters_.wake(critical, *waiter);
        if (waiter->policy == Policy::time_shared) // real-time threads never give way
            policy::break_convoy(critical, waiters_, *waiter);
        scheduler::reschedule(critical);
    } else {
        ++count_;
    }
    return true;
}

} // namespace kernel
