// The timer_ calls, and the older setitimer and alarm.
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "libposix/blocking.h"
#include "libposix/errors.h"
#include "libposix/objects.h"
#include "libposix/time/interval_timer.h"

using namespace posix;

namespace {

IntervalTimer* timers[TIMER_MAX]; // a timer's id is its index plus one

IntervalTimer* find(const CriticalSection&, timer_t id) {
    return id - 1 < TIMER_MAX ? timers[id - 1] : nullptr;
}

// Zero if all are in use. Interrupts come back on between one place and the next.
timer_t enrol(IntervalTimer& timer) {
    for (timer_t index = 0; index < TIMER_MAX; ++index) {
        CriticalSection critical;
        if (!timers[index]) {
            timers[index] = &timer;
            return index + 1;
        }
    }
    return 0;
}

sigevent signal_event(int signal) {
    sigevent event = {};
    event.sigev_notify = SIGEV_SIGNAL;
    event.sigev_signo = signal;
    return event;
}

// The three timers of setitimer, each made when it is first used. Null if `which` is none of them.
IntervalTimer* process_timer(const CriticalSection&, int which) {
    constexpr int signals[] = {SIGALRM, SIGVTALRM, SIGPROF};
    static_assert(ITIMER_REAL == 0 && ITIMER_VIRTUAL == 1 && ITIMER_PROF == 2);
    alignas(IntervalTimer) static char storage[3][sizeof(IntervalTimer)];
    static IntervalTimer* made[3];

    if (which < ITIMER_REAL || which > ITIMER_PROF)
        return nullptr;
    if (!made[which]) {
        made[which] = new (storage[which])
            IntervalTimer(which == ITIMER_REAL ? CLOCK_MONOTONIC : CLOCK_PROCESS_CPUTIME_ID);
        made[which]->configure(signal_event(signals[which]), SI_TIMER);
    }
    return made[which];
}

int exchange_setting(const CriticalSection& critical, IntervalTimer* timer, const itimerspec* setting,
                     bool absolute, itimerspec* old_setting) {
    if (!timer)
        return fail(EINVAL);
    itimerspec old = timer->get(critical);
    if (int error = setting ? timer->set(critical, *setting, absolute) : 0)
        return fail(error);
    if (old_setting)
        *old_setting = old;
    return 0;
}

} // namespace

int timer_create(clockid_t clock, sigevent* event, timer_t* id) {
    if (!find_clock(CriticalSection(), clock))
        return fail(EINVAL);
    if (clock == CLOCK_INTERRUPTS_CPUTIME)
        return fail(ENOTSUP);
    void* memory = malloc(sizeof(IntervalTimer));
    if (!memory)
        return fail(EAGAIN);
    auto* timer = new (memory) IntervalTimer(lasting_id(clock));
    int error = timer->configure(event ? *event : signal_event(SIGALRM), SI_TIMER);
    timer_t number = error ? 0 : enrol(*timer);
    if (number == 0) {
        free(memory);
        return fail(error ? error : EAGAIN);
    }
    if (!event)
        timer->info.si_value.sival_int = int(number);
    *id = number;
    return 0;
}

int timer_delete(timer_t id) {
    IntervalTimer* timer = nullptr;
    {
        CriticalSection critical;
        timer = find(critical, id);
        if (!timer)
            return fail(EINVAL);
        timer->stop(critical);
        timers[id - 1] = nullptr;
    }
    free(timer);
    return 0;
}

int timer_settime(timer_t id, int flags, const itimerspec* setting, itimerspec* old_setting) {
    CriticalSection critical;
    return exchange_setting(critical, setting ? find(critical, id) : nullptr, setting, flags & TIMER_ABSTIME,
                            old_setting);
}

int timer_gettime(timer_t id, itimerspec* setting) {
    CriticalSection critical;
    return exchange_setting(critical, find(critical, id), nullptr, false, setting);
}

int timer_getoverrun(timer_t id) {
    CriticalSection critical;
    const IntervalTimer* timer = find(critical, id);
    return timer ? timer->overruns(critical) : fail(EINVAL);
}

int setitimer(int which, const itimerval* setting, itimerval* old_setting) {
    itimerspec precise = {};
    itimerspec old = {};
    if (setting)
        precise = {to_timespec(setting->it_interval), to_timespec(setting->it_value)};
    CriticalSection critical;
    if (exchange_setting(critical, process_timer(critical, which), setting ? &precise : nullptr, false,
                         &old) != 0)
        return -1;
    // Rounded up, because zero would mean that it was not armed.
    if (old_setting)
        *old_setting = {
            to_timeval(old.it_interval),
            to_timeval(to_timespec(saturating_sum(to_duration(old.it_value), kernel::Duration{999})))};
    return 0;
}

int getitimer(int which, itimerval* setting) { return setitimer(which, nullptr, setting); }

unsigned alarm(unsigned seconds) {
    itimerval setting = {{0, 0}, {seconds, 0}};
    setitimer(ITIMER_REAL, &setting, &setting);
    auto [whole, microseconds] = setting.it_value;
    return unsigned(whole) + (microseconds >= 500'000 || (whole == 0 && microseconds > 0));
}

useconds_t ualarm(useconds_t first, useconds_t period) {
    itimerval setting = {to_timeval(to_timespec(kernel::microseconds(period))),
                         to_timeval(to_timespec(kernel::microseconds(first)))};
    setitimer(ITIMER_REAL, &setting, &setting);
    return useconds_t(setting.it_value.tv_sec * 1'000'000 + setting.it_value.tv_usec);
}
