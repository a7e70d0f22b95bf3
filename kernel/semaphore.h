// A counting semaphore.
#pragma once

#include "kernel/scheduler.h"
#include "kernel/wait_queue.h"

namespace kernel {

class Semaphore {
public:
    static constexpr int maximum = INT32_MAX;

    constexpr explicit Semaphore(int count = 0) : count_(count) {}

    int count() const { return count_; }
    bool has_waiters() const { return !waiters_.empty(); }

    // Takes one unit if there is one. Never blocks.
    [[nodiscard]] bool try_wait();

    // Takes one unit, waiting for it until `deadline`. May block, so not for interrupt handlers.
    WaitResult wait(const CriticalSection& critical, const Deadline& deadline = never,
                    WaitReason reason = WaitReason::semaphore) {
        if (take(critical))
            return WaitResult::woken;
        // post() gives its unit straight to the first waiter, so nobody can slip in between.
        return waiters_.block(critical, reason, deadline);
    }

    // Adds one unit, or fails if the count is at its maximum. Never blocks, so a handler may call it.
    bool post();

private:
    bool take(const CriticalSection&) {
        if (count_ == 0)
            return false;
        --count_;
        event(Event::semaphore_taken, scheduler::current(), this, count_);
        return true;
    }

    WaitQueue waiters_; // empty unless the count is zero
    int count_;
};

} // namespace kernel
