#include "libposix/time/clocks.h"

#include <sys/times.h>

#include "libposix/defaults.h"
#include "libposix/errors.h"
#include "libposix/ids.h"
#include "libposix/marte/interrupt_clock.h"
#include "libposix/marte/thread_sets.h"
#include "libposix/threads/pthread.h"

using kernel::Clock;
using kernel::CriticalSection;
using kernel::Duration;

namespace posix {
namespace {

constexpr clockid_t thread_clock_bit = 1 << 30;        // the rest of such an id is the thread's number
constexpr time_t last_settable_second = 7'258'118'400; // the year 2200, which leaves the clock room to run

Duration read(const Clock& clock) { return clock.now(CriticalSection()); }

clock_t cpu_microseconds() { return clock_t(nanoseconds_in(read(kernel::busy_clock)) / 1000); }

} // namespace

Clock* find_clock(const CriticalSection& critical, clockid_t id) {
    switch (id) {
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_BOOTTIME:
        return &kernel::monotonic_clock;
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
        return &kernel::calendar_clock;
    case CLOCK_PROCESS_CPUTIME_ID:
        return &kernel::busy_clock;
    case CLOCK_THREAD_CPUTIME_ID:
        return &self().cpu_clock;
    case CLOCK_INTERRUPTS_CPUTIME:
        return defaults.marte ? &interrupt_clock : nullptr;
    default:
        if (is_group_clock(id))
            return find_group_clock ? find_group_clock(id) : nullptr;
        Pthread* thread = id & thread_clock_bit ? find_thread(critical, id & ~thread_clock_bit) : nullptr;
        return thread ? &thread->cpu_clock : nullptr;
    }
}

bool is_group_clock(clockid_t id) { return (id & ~(group_clock_bit - 1)) == group_clock_bit; }

bool can_hold_timers(const CriticalSection& critical, clockid_t id) {
    if (is_group_clock(id))
        return find_clock(critical, id);
    return !(id & thread_clock_bit) || find_live_thread(critical, id & ~thread_clock_bit);
}

clockid_t lasting_id(clockid_t id) {
    return id == CLOCK_THREAD_CPUTIME_ID ? thread_clock_bit | self().number : id;
}

} // namespace posix

using namespace posix;

int clock_gettime(clockid_t id, timespec* time) {
    Duration now{};
    {
        CriticalSection critical;
        const Clock* clock = find_clock(critical, id);
        if (!clock)
            return fail(EINVAL);
        now = clock->now(critical);
    }
    *time = to_timespec(now);
    return 0;
}

int clock_getres(clockid_t id, timespec* resolution) {
    if (!find_clock(CriticalSection(), id))
        return fail(EINVAL);
    if (resolution)
        *resolution = {0, 1};
    return 0;
}

int clock_settime(clockid_t id, const timespec* time) {
    CriticalSection critical;
    Clock* clock = find_clock(critical, id);
    if (!clock || clock == &kernel::monotonic_clock || !is_length(*time) ||
        time->tv_sec > last_settable_second)
        return fail(EINVAL);
    if (is_group_clock(id) || id == CLOCK_INTERRUPTS_CPUTIME)
        return fail(ENOTSUP);
    // Time slices and budgets are measured on the threads' clocks.
    if (clock != &kernel::calendar_clock && clock != &kernel::busy_clock)
        return fail(EPERM);
    clock->set(critical, to_duration(*time));
    return 0;
}

int clock_getcpuclockid(pid_t process, clockid_t* id) {
    if (process != 0 && process != process_id)
        return ESRCH;
    *id = CLOCK_PROCESS_CPUTIME_ID;
    return 0;
}

int pthread_getcpuclockid(pthread_t thread, clockid_t* id) {
    if (!find_thread(CriticalSection(), thread))
        return ESRCH;
    *id = thread_clock_bit | thread;
    return 0;
}

int timespec_get(timespec* time, int base) {
    return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}

// newlib's time() calls this.
extern "C" int _gettimeofday_r(_reent*, timeval* time, void* zone) {
    if (time)
        *time = to_timeval(to_timespec(read(kernel::calendar_clock)));
    if (zone)
        *static_cast<struct timezone*>(zone) = {};
    return 0;
}

int gettimeofday(timeval* time, void* zone) { return _gettimeofday_r(nullptr, time, zone); }

int settimeofday(const timeval* time, const struct timezone*) {
    timespec precise = to_timespec(*time);
    return clock_settime(CLOCK_REALTIME, &precise);
}

// newlib's clock() calls this. Everything runs in one mode, so all CPU time counts as the user's.
extern "C" clock_t _times_r(_reent*, tms* used) {
    if (used)
        *used = {cpu_microseconds(), 0, 0, 0};
    return clock_t(nanoseconds_in(kernel::uptime()) / 1000);
}

clock_t times(tms* used) { return _times_r(nullptr, used); }
