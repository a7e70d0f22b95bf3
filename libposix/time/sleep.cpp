// Sleeping: a wait in a queue that nobody else knows of, so that only the deadline or a signal ends it.
#include <unistd.h>

#include "libposix/blocking.h"
#include "libposix/errors.h"
#include "libposix/time/clocks.h"

using namespace posix;

int clock_nanosleep(clockid_t id, int flags, const timespec* time, timespec* left) {
    bool absolute = flags & TIMER_ABSTIME;
    // Setting the calendar does not lengthen or shorten a relative sleep.
    if (!absolute && id == CLOCK_REALTIME)
        id = CLOCK_MONOTONIC;

    kernel::Deadline deadline;
    {
        CriticalSection critical;
        kernel::Clock* clock = find_clock(critical, id);
        if (!clock || clock == &self().cpu_clock || !is_length(*time))
            return EINVAL;
        if (is_group_clock(id) || id == CLOCK_INTERRUPTS_CPUTIME)
            return ENOTSUP;
        deadline = absolute ? kernel::Deadline{clock, to_duration(*time)}
                            : clock->after(critical, to_duration(*time));
        if (kernel::checked_build && absolute && is_timeout_clock(id))
            kernel::event(kernel::Event::sleep_until, self(),
                          kernel::saturating_sum(deadline.time, kernel::no_time - clock->lead(critical)));
    }

    // The clock is looked up each time, because another thread's clock goes when that thread does.
    kernel::WaitQueue nobody;
    WaitResult result = cancellation_point(AfterHandler::give_up, [&](const CriticalSection& critical) {
        return nobody.block(critical, kernel::WaitReason::sleep,
                            can_hold_timers(critical, id) ? deadline : kernel::never);
    });
    if (result == WaitResult::timed_out)
        return 0;
    if (left && !absolute) {
        CriticalSection critical;
        bool over = !find_clock(critical, id) || deadline.has_passed(critical);
        *left = to_timespec(over ? kernel::no_time : deadline.time - deadline.clock->now(critical));
    }
    return EINTR;
}

int nanosleep(const timespec* length, timespec* left) {
    return through_errno(clock_nanosleep(CLOCK_MONOTONIC, 0, length, left));
}

int usleep(useconds_t microseconds) {
    timespec length = to_timespec(kernel::microseconds(microseconds));
    return through_errno(clock_nanosleep(CLOCK_MONOTONIC, 0, &length, nullptr));
}

unsigned sleep(unsigned seconds) {
    timespec left = {seconds, 0};
    if (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == 0)
        return 0;
    return unsigned(left.tv_sec) + (left.tv_nsec >= nanoseconds_per_second / 2);
}
