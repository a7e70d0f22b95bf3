// A timer calls a function, from the timer interrupt, when a clock reaches a given time.
#pragma once

#include "kernel/critical_section.h"
#include "kernel/timer_heap.h"

namespace kernel {

class Clock;

// A time on one of the clocks.
struct Deadline {
    Clock* clock = nullptr;
    Duration time = forever;

    bool is_never() const { return clock == nullptr; }
    bool has_passed(const CriticalSection& critical) const { return !is_never() && is_due(critical); }
    bool is_due(const CriticalSection&) const; // not for `never`
};

inline constexpr Deadline never;

class Timer : private TimerHeap::Node {
public:
    // Runs in the interrupt handler, so it must not block. The timer is no longer armed by then.
    using Action = void (*)(const CriticalSection&, void* context);

    Timer(Action action, void* context) : action_(action), context_(context) {}
    Timer(const Timer&) = delete;

    bool armed() const { return clock_ != nullptr; }

    // Replaces any earlier setting. A deadline that has passed expires as soon as interrupts are on.
    void arm(const CriticalSection&, const Deadline&);

    void cancel(const CriticalSection& critical) {
        if (armed())
            leave_clock(critical);
    }

private:
    friend class Clock;
    void leave_clock(const CriticalSection&);

    Clock* clock_ = nullptr;
    Action action_;
    void* context_;
};

} // namespace kernel
