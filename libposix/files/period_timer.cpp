#include "libposix/files/period_timer.h"

#include "libposix/files/waiting.h"
#include "libposix/time/interval_timer.h"

using kernel::CriticalSection;
using kernel::Duration;
using kernel::forever;
using kernel::no_time;

namespace posix::files {

PeriodTimer::PeriodTimer(bool on_calendar)
    : on_calendar_(on_calendar),
      timer_([](const CriticalSection& critical, void*) { wake_the_ready(critical); }, nullptr) {}

void PeriodTimer::set(const CriticalSection& critical, const itimerspec& setting, bool absolute) {
    // Setting the date must not move a relative timer.
    clock_ = on_calendar_ && absolute ? &kernel::calendar_clock : &kernel::monotonic_clock;
    period_ = to_duration(setting.it_interval);
    Duration value = to_duration(setting.it_value);
    expire_at(critical, value == no_time ? forever : absolute ? value : clock_->after(critical, value).time);
}

itimerspec PeriodTimer::get(const CriticalSection& critical) const {
    Duration now = clock_->now(critical);
    Duration next = next_expiry(now);
    return {to_timespec(period_), to_timespec(next == forever ? no_time : next - now)};
}

void PeriodTimer::stop(const CriticalSection& critical) { expire_at(critical, forever); }

uint64_t PeriodTimer::take(const CriticalSection& critical) {
    note_expiry_taken(critical, *clock_, expiry_, period_);
    Duration now = clock_->now(critical);
    uint64_t count = period_ == no_time ? 1 : periods_gone(now);
    expire_at(critical, next_expiry(now));
    return count;
}

int64_t PeriodTimer::periods_gone(Duration now) const {
    return nanoseconds_in(now - expiry_) / nanoseconds_in(period_) + 1;
}

Duration PeriodTimer::next_expiry(Duration now) const {
    if (now < expiry_)
        return expiry_;
    if (period_ == no_time)
        return forever;
    return saturating_sum(expiry_, Duration{periods_gone(now) * nanoseconds_in(period_)});
}

void PeriodTimer::expire_at(const CriticalSection& critical, Duration time) {
    expiry_ = time;
    timer_.cancel(critical);
    if (time != forever)
        timer_.arm(critical, {clock_, time});
}

} // namespace posix::files
