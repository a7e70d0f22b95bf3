#include "libposix/time/interval_timer.h"

#include <limits.h>

#include "kernel/scheduler.h"
#include "libposix/defaults.h"

using kernel::CriticalSection;
using kernel::Duration;
using kernel::forever;
using kernel::no_time;

namespace posix {

void note_expiry_taken(const CriticalSection& critical, const kernel::Clock& clock, Duration expiry,
                       Duration period) {
    bool follows_uptime = &clock == &kernel::monotonic_clock || &clock == &kernel::calendar_clock;
    if (!kernel::checked_build || period == no_time || !follows_uptime)
        return;
    kernel::Thread& self = kernel::scheduler::current();
    kernel::event(kernel::Event::period_set, self, period);
    kernel::event(kernel::Event::timer_taken, self, saturating_sum(expiry, no_time - clock.lead(critical)));
}

IntervalTimer::IntervalTimer(clockid_t clock) : own_clock_(clock), clock_(clock), timer_(on_expiry, this) {
    when_taken = on_taken;
}

int IntervalTimer::set(const CriticalSection& critical, const itimerspec& setting, bool absolute) {
    bool disarm = setting.it_value.tv_sec == 0 && setting.it_value.tv_nsec == 0;
    if (!disarm && (!is_length(setting.it_value) || !is_length(setting.it_interval)))
        return EINVAL;
    clockid_t id = !absolute && own_clock_ == CLOCK_REALTIME ? CLOCK_MONOTONIC : own_clock_;
    kernel::Clock* clock = find_clock(critical, id);
    if (!clock)
        return EINVAL;

    clock_ = id;
    timer_.cancel(critical);
    period_ = is_length(setting.it_interval) ? to_duration(setting.it_interval) : no_time;
    Duration value = to_duration(setting.it_value);
    expiry_ = disarm ? forever : absolute ? value : clock->after(critical, value).time;
    arm(critical);
    return 0;
}

itimerspec IntervalTimer::get(const CriticalSection& critical) const {
    const kernel::Clock* clock = find_clock(critical, clock_);
    Duration left = no_time;
    if (clock && expiry_ != forever) {
        Duration now = clock->now(critical);
        if (now < expiry_)
            left = expiry_ - now;
        else if (period_ != no_time)
            left = period_ - Duration{nanoseconds_in(now - expiry_) % nanoseconds_in(period_)};
    }
    return {.it_interval = to_timespec(period_), .it_value = to_timespec(left)};
}

// POSIX says only what the count is once the signal has been taken. MaRTE also counts while it is pending.
int IntervalTimer::overruns(const CriticalSection& critical) const {
    const kernel::Clock* clock = find_clock(critical, clock_);
    if (!defaults.marte || !queue || !clock || timer_.armed() || period_ == no_time || expiry_ == forever)
        return overruns_;
    int64_t missed = nanoseconds_in(clock->now(critical) - expiry_) / nanoseconds_in(period_);
    return missed < 0 ? 0 : missed < DELAYTIMER_MAX ? int(missed) : DELAYTIMER_MAX;
}

void IntervalTimer::stop(const CriticalSection& critical) {
    timer_.cancel(critical);
    withdraw(critical);
}

void IntervalTimer::arm(const CriticalSection& critical) {
    if (can_hold_timers(critical, clock_) && !is_silent())
        timer_.arm(critical, {find_clock(critical, clock_), expiry_});
}

void IntervalTimer::on_expiry(const CriticalSection& critical, void* timer) {
    auto& self = *static_cast<IntervalTimer*>(timer);
    if (self.period_ == no_time)
        self.expiry_ = forever;
    self.send(critical);
}

void IntervalTimer::on_taken(const CriticalSection& critical, QueuedSignal& signal, bool discarded) {
    auto& self = static_cast<IntervalTimer&>(signal);
    const kernel::Clock* clock = find_clock(critical, self.clock_);
    int64_t missed = 0;
    if (clock && self.expiry_ != forever && !self.timer_.armed()) {
        // A signal that is ignored is taken at once. With a tiny period, there would be time for nothing
        // else.
        Duration now = clock->now(critical) + (discarded ? kernel::milliseconds(1) : no_time);
        int64_t period = nanoseconds_in(self.period_);
        missed = now > self.expiry_ ? nanoseconds_in(now - self.expiry_) / period : 0;
        if (!discarded)
            note_expiry_taken(critical, *clock, self.expiry_, self.period_);
        self.expiry_ = saturating_sum(self.expiry_ + Duration{missed * period}, self.period_);
        self.arm(critical);
    }
    if (!discarded)
        self.overruns_ = signal.info.si_overrun = missed < DELAYTIMER_MAX ? int(missed) : DELAYTIMER_MAX;
}

} // namespace posix
