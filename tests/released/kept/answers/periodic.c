/* Each release is worked out from the one before, never from the present, so errors do not add up. The sleep
 * is until a time and not for a time: a length would be stale if the thread were preempted after working it
 * out. The monotonic clock is the one that nobody can set. */
#include "periodic.h"

#include <errno.h>
#include <time.h>

static const long long second = 1000000000;

static long long nanoseconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * second + time.tv_nsec;
}

void run_periodically(long period_in_microseconds, bool (*job)(void)) {
    long long period = period_in_microseconds * 1000LL;
    long long release = nanoseconds_now();
    while (job()) {
        release += ((nanoseconds_now() - release) / period + 1) * period;
        struct timespec time = {.tv_sec = release / second, .tv_nsec = release % second};
        while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR)
            continue;
    }
}
