// A counting semaphore.
#pragma once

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
    WaitResult wait(const CriticalSection&, const Deadline& = never, WaitReason = WaitReason::semaphore);

    // Adds one unit, or fails if the count is at its maximum. Never blocks, so a handler may call it.
    bool post();

private:
    bool take(const CriticalSection&);

    WaitQueue waiters_; // empty unless the count is zero
    int count_;
};

} // namespace kernel
