// std::counting_semaphore is the kernel's semaphore. The one that libstdc++ makes of atomics can lose a
// wake-up, and no report could name it for what it is.
#pragma once

#ifdef __THARSIS_FIRST_FORMAT__ // see atomic_wait.h
#include_next <bits/semaphore_base.h>
#else

#define __semaphore_impl __semaphore_of_the_library
#include_next <bits/semaphore_base.h>
#undef __semaphore_impl

#include <errno.h>
#include <limits.h>
#include <semaphore.h>
#include <time.h>

namespace std {

// It has no destructor, so that a thread may still wait on a static one as the program ends.
struct __semaphore_impl {
    static constexpr ptrdiff_t _S_max = SEM_VALUE_MAX;

    explicit __semaphore_impl(ptrdiff_t __count) noexcept { ::sem_init(&_M_units, 0, __count); }
    __semaphore_impl(const __semaphore_impl&) = delete;
    __semaphore_impl& operator=(const __semaphore_impl&) = delete;

    void _M_acquire() noexcept {
        while (::sem_wait(&_M_units) != 0 && errno == EINTR)
            continue;
    }

    bool _M_try_acquire() noexcept { return ::sem_trywait(&_M_units) == 0; }

    template <class _Duration> bool _M_try_acquire_for(const _Duration& __length) noexcept {
        constexpr chrono::hours __longest(24 * 365 * 10); // `max()` must not overflow
        if (__length <= _Duration::zero())
            return _M_try_acquire();
        auto __end = chrono::steady_clock::now().time_since_epoch();
        __end += chrono::duration<double>(__length) < __longest ? chrono::ceil<chrono::nanoseconds>(__length)
                                                                : __longest;
        auto __seconds = chrono::duration_cast<chrono::seconds>(__end);
        ::timespec __when = {static_cast<time_t>(__seconds.count()),
                             static_cast<long>((__end - __seconds).count())};
        while (::sem_clockwait(&_M_units, CLOCK_MONOTONIC, &__when) != 0)
            if (errno != EINTR)
                return false;
        return true;
    }

    template <class _Time> bool _M_try_acquire_until(const _Time& __end) noexcept {
        while (!_M_try_acquire_for(__end - _Time::clock::now()))
            if (_Time::clock::now() >= __end)
                return false;
        return true;
    }

    void _M_release(ptrdiff_t __count) noexcept {
        for (; __count > 0; --__count)
            ::sem_post(&_M_units);
    }

private:
    ::sem_t _M_units;
};

} // namespace std

#endif
