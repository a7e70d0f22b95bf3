// Using up CPU time, and arithmetic on timespecs.
#include <misc/load.h>
#include <stdio.h>

#include "libposix/threads/pthread.h"
#include "libposix/time/clocks.h"

using namespace posix;

namespace {

// An interrupt handler has the CPU to itself, and the interrupted thread's clock may be stopped.
kernel::Duration cpu_time() {
    return kernel::scheduler::in_interrupt ? kernel::uptime()
                                           : self().cpu_clock.now(kernel::CriticalSection());
}

void use_cpu(kernel::Duration length) {
    kernel::Duration end = saturating_sum(cpu_time(), length);
    for (kernel::Duration now = cpu_time(); now < end; now = cpu_time()) {
        // Reading a clock is slow for an emulator, so count for a while first, if the end is not near.
        for (int count = end - now > kernel::microseconds(100) ? 100 : 0; count > 0; --count)
            asm volatile("");
    }
}

timespec normalised(time_t seconds, long nanoseconds) {
    if (nanoseconds < 0)
        return {seconds - 1, nanoseconds + nanoseconds_per_second};
    if (nanoseconds >= nanoseconds_per_second)
        return {seconds + 1, nanoseconds - nanoseconds_per_second};
    return {seconds, nanoseconds};
}

timespec from_seconds(double seconds) {
    auto whole = time_t(seconds);
    double fraction = (seconds - double(whole)) * nanoseconds_per_second;
    return normalised(whole, long(fraction < 0 ? fraction - 0.5 : fraction + 0.5));
}

} // namespace

void eat(float seconds) { use_cpu(to_duration(from_seconds(seconds))); }

void eat_ts(const timespec* length) { use_cpu(to_duration(*length)); }

void adjust() {}

int __timespec_compare(const timespec* a, const timespec* b) {
    if (a->tv_sec != b->tv_sec)
        return a->tv_sec < b->tv_sec ? -1 : 1;
    return a->tv_nsec < b->tv_nsec ? -1 : a->tv_nsec > b->tv_nsec;
}

void __timespec_add(timespec* sum, const timespec* a, const timespec* b, int sign) {
    *sum = normalised(a->tv_sec + sign * b->tv_sec, a->tv_nsec + sign * b->tv_nsec);
}

double timespec_to_double(const timespec* time) {
    return double(time->tv_sec) + double(time->tv_nsec) / nanoseconds_per_second;
}

void double_to_timespec(double seconds, timespec* time) { *time = from_seconds(seconds); }

char* show_timespec_s(const timespec* time) {
    static char texts[4][48];
    static unsigned next;
    char* text = texts[__atomic_fetch_add(&next, 1, __ATOMIC_RELAXED) % 4];
    sniprintf(text, sizeof texts[0], "%llds %03ldms %03ldus %03ldns", time->tv_sec, time->tv_nsec / 1'000'000,
              time->tv_nsec / 1000 % 1000, time->tv_nsec % 1000);
    return text;
}
