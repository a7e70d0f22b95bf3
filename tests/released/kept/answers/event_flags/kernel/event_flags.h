// Event flags: 32 bits that some threads set, and others wait for and take.
#pragma once

#include "kernel/wait_queue.h"

namespace kernel {

// All zeroes has no flag set and no waiter.
class EventFlags {
public:
    uint32_t flags() const { return flags_; }

    // Takes all the `wanted` flags at once, waiting for them until `deadline`. `woken` means that it has
    // taken them. May block, so not for interrupt handlers.
    WaitResult wait(const CriticalSection&, uint32_t wanted, const Deadline&);

    // Sets these flags, and serves the waiters that now can be. Never blocks, so a handler may call it.
    void set(const CriticalSection&, uint32_t flags);

private:
    // What one waiter wants. The kernel does not allocate, so this lives on that waiter's stack.
    struct Request {
        Thread* thread;
        uint32_t wanted;
        Link<Request> link;
    };

    bool take(uint32_t wanted);

    WaitQueue waiters_;
    List<Request, &Request::link> requests_;
    uint32_t flags_ = 0;
};

} // namespace kernel
