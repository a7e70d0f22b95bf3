#include "kernel/semaphore.h"

#include "kernel/policy.h"
#include "kernel/scheduler.h"

namespace kernel {

bool Semaphore::take(const CriticalSection&) {
    if (count_ == 0)
        return false;
    --count_;
    event(Event::semaphore_taken, scheduler::current(), this, count_);
    return true;
}

bool Semaphore::try_wait() {
    CriticalSection critical;
    return take(critical);
}

WaitResult Semaphore::wait(const CriticalSection& critical, const Deadline& deadline, WaitReason reason) {
    if (take(critical))
        return WaitResult::woken;
    // post() gives its unit straight to the first waiter, so nobody can slip in between.
    return waiters_.block(critical, reason, deadline);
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
