#include "kernel/clock.h"

namespace kernel {

constinit Clock monotonic_clock{true};
constinit Clock calendar_clock{true};
constinit Clock busy_clock{true};
constinit Clock observer_clock{true};

namespace {

Duration alarm_time = forever; // the uptime that the hardware is set for

} // namespace

void Clock::set(const CriticalSection& critical, Duration time) {
    offset_ = running_ ? time - uptime() : time;
    if (has_timers())
        request_alarm(critical);
}

void Clock::cancel_timers(const CriticalSection& critical) {
    while (has_timers())
        static_cast<Timer*>(timers_.first())->cancel(critical);
}

// Sees to it that the alarm comes no later than this clock's first timer.
void Clock::request_alarm(const CriticalSection&) {
    Duration due = saturating_sum(timers_.first()->expiry, no_time - offset_);
    if (running_ && due < alarm_time) {
        alarm_time = due;
        machine::set_alarm(nanoseconds_in(due));
    }
}

void Clock::run_due_timers(const CriticalSection& critical, Duration moment) {
    while (has_timers()) {
        Timer& timer = *static_cast<Timer*>(timers_.first());
        if (timer.expiry > (running_ ? moment + offset_ : offset_))
            return request_alarm(critical);
        timer.cancel(critical);
        timer.action_(critical, timer.context_);
    }
}

void Clock::handle_alarm(const CriticalSection& critical, Clock& cpu_clock) {
    alarm_time = forever;
    Duration moment = uptime();
    Clock* const clocks[] = {&monotonic_clock, &calendar_clock, &busy_clock, &cpu_clock, &observer_clock};
    for (Clock* clock : clocks)
        if (clock->has_timers())
            clock->run_due_timers(critical, moment);
}

} // namespace kernel
