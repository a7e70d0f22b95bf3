// The timer behind a timerfd. Its periods are counted by division when they are taken, so it never drifts,
// and costs nothing in between.
#pragma once

#include "libposix/time/clocks.h"

namespace posix::files {

class PeriodTimer {
public:
    explicit PeriodTimer(bool on_calendar);

    void set(const kernel::CriticalSection&, const itimerspec&, bool absolute);
    itimerspec get(const kernel::CriticalSection&) const;
    void stop(const kernel::CriticalSection&);

    bool is_armed() const { return expiry_ != kernel::forever; }
    bool has_expired(const kernel::CriticalSection& critical) const {
        return clock_->now(critical) >= expiry_;
    }

    // How many times it has expired since it was last asked, which must be at least once.
    uint64_t take(const kernel::CriticalSection&);

private:
    int64_t periods_gone(kernel::Duration now) const;
    kernel::Duration next_expiry(kernel::Duration now) const;
    void expire_at(const kernel::CriticalSection&, kernel::Duration);

    bool on_calendar_;
    kernel::Clock* clock_ = &kernel::monotonic_clock;
    kernel::Duration expiry_ = kernel::forever; // the earliest that has not been taken
    kernel::Duration period_ = kernel::no_time;
    kernel::Timer timer_;
};

} // namespace posix::files
