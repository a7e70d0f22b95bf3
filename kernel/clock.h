// Every clock is the machine's one counter plus an offset, and can be stopped like a stopwatch. A thread's
// CPU-time clock is simply a clock that runs while the thread does.
//
// Each clock keeps its own timers, so setting or stopping it moves them all at once. There is no periodic
// tick: the hardware's one-shot alarm is set for the first timer on any running clock.
#pragma once

#include "kernel/timer.h"

namespace kernel {

// The time since the program started. Needs no critical section.
inline Duration uptime() { return Duration{machine::now()}; }

class Clock {
public:
    constexpr explicit Clock(bool running = false) : running_(running) {}

    Duration now(const CriticalSection&) const { return running_ ? uptime() + offset_ : offset_; }

    // How far a running clock is ahead of the uptime.
    Duration lead(const CriticalSection&) const { return offset_; }

    // The time on this clock that is `delay` from now.
    Deadline after(const CriticalSection& critical, Duration delay) {
        return {this, saturating_sum(now(critical), delay)};
    }

    // `moment` is the uptime. The caller reads it, so that one clock can start exactly as another stops.
    void start(const CriticalSection& critical, Duration moment) {
        offset_ = offset_ - moment;
        running_ = true;
        if (has_timers())
            request_alarm(critical);
    }

    void stop(const CriticalSection&, Duration moment) {
        offset_ = offset_ + moment;
        running_ = false;
    }

    bool running() const { return running_; }
    bool has_timers() const { return timers_.first() != nullptr; }
    Duration next_expiry() const { return has_timers() ? timers_.first()->expiry : forever; }

    // Timers keep their expiry times, so those that the clock jumps past expire.
    void set(const CriticalSection&, Duration time);

    void cancel_timers(const CriticalSection&);

    // Runs those that are due at that uptime. For an interrupt handler.
    void run_due_timers(const CriticalSection&, Duration moment);

    // Runs the timers that are due, on the clocks below and on the running thread's. For the alarm's
    // interrupt handler.
    static void handle_alarm(const CriticalSection&, Clock& cpu_clock);

private:
    friend class Timer;
    void request_alarm(const CriticalSection&);

    Duration offset_ = no_time; // while the clock is stopped, this is its reading
    TimerHeap timers_;
    bool running_;
};

extern Clock monotonic_clock; // its reading is the uptime
extern Clock calendar_clock;  // counts from 1970
extern Clock busy_clock;      // stops while the CPU is idle
extern Clock observer_clock;  // reads the uptime too, for the tools' timers, which wake no thread

} // namespace kernel
