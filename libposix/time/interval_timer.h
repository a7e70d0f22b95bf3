// The timer behind timer_create, setitimer and alarm.
//
// A periodic timer is not armed again until its notification has been taken. The periods that went by
// meanwhile are then worked out by division, and are its overruns. So it never drifts, and a timer that
// nobody listens to costs nothing.
#pragma once

#include "libposix/signals/notification.h"
#include "libposix/time/clocks.h"

namespace posix {

// Tells the trace that the caller takes a timer's expiry, which releases a job if the timer is periodic.
void note_expiry_taken(const kernel::CriticalSection&, const kernel::Clock&, kernel::Duration expiry,
                       kernel::Duration period);

class IntervalTimer : public Notification {
public:
    // The clock's id must be a lasting_id().
    explicit IntervalTimer(clockid_t);

    // Returns 0 or an error number.
    int set(const kernel::CriticalSection&, const itimerspec&, bool absolute);
    itimerspec get(const kernel::CriticalSection&) const;
    int overruns(const kernel::CriticalSection&) const;

    // Also takes back a notification that is on its way.
    void stop(const kernel::CriticalSection&);

private:
    static void on_expiry(const kernel::CriticalSection&, void* timer);
    static void on_taken(const kernel::CriticalSection&, QueuedSignal&, bool discarded);
    void arm(const kernel::CriticalSection&);

    clockid_t own_clock_;
    clockid_t clock_; // differs for a relative setting on the calendar, which setting the date must not move
    kernel::Duration expiry_ = kernel::forever; // the earliest that has not been accounted for
    kernel::Duration period_ = kernel::no_time;
    int overruns_ = 0;
    kernel::Timer timer_;
};

} // namespace posix
