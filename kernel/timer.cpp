#include "kernel/timer.h"

#include "kernel/clock.h"

namespace kernel {

bool Deadline::is_due(const CriticalSection& critical) const { return clock->now(critical) >= time; }

void Timer::arm(const CriticalSection& critical, const Deadline& deadline) {
    cancel(critical);
    if (deadline.time == forever)
        return;
    clock_ = deadline.clock;
    clock_->timers_.insert(*this, deadline.time);
    clock_->request_alarm(critical);
}

// The hardware's alarm is left as it is. If it was set for this timer, it will find nothing due.
void Timer::leave_clock(const CriticalSection&) {
    clock_->timers_.remove(*this);
    clock_ = nullptr;
}

} // namespace kernel
