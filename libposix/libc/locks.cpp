#include "libposix/libc/locks.h"

#include <stdio.h>

#include "libposix/blocking.h"
#include "libposix/misuse/handlers.h"

namespace posix {
namespace {

void repeat_postponed_alert(const CriticalSection& critical, Pthread& thread) {
    if (thread.library.alert_postponed)
        kernel::alerts::raise(critical, thread);
    thread.library.alert_postponed = false;
}

} // namespace

WaitResult LibraryLock::enter(const CriticalSection& critical, const kernel::Deadline& deadline) {
    // The owner may be the very thread that the handler interrupted, in the middle of its work.
    if (kernel::scheduler::in_interrupt && mutex_.owner() == &self() && !taken_in_handler_)
        kernel::report::blocked_in_handler();
    WaitResult result = mutex_.owner() == &self() ? WaitResult::woken : mutex_.lock(critical, deadline);
    if (result == WaitResult::woken && depth_++ == 0)
        taken_in_handler_ = kernel::scheduler::in_interrupt;
    return result;
}

bool LibraryLock::acquire(const kernel::Deadline& deadline) {
    return wait_through_signals([&](const CriticalSection& critical) { return enter(critical, deadline); }) ==
           WaitResult::woken;
}

void LibraryLock::release() {
    CriticalSection critical;
    if (mutex_.owner() == &self() && --depth_ == 0)
        mutex_.unlock(critical);
}

bool LibraryLock::can_be_skipped(const CriticalSection&) const { return depth_ == 0; }

void LibraryLock::release_all() {
    while (mutex_.owner() == &self())
        release();
}

void LibraryLock::lock() {
    (void)wait_through_signals([&](const CriticalSection& critical) {
        WaitResult result = enter(critical, kernel::never);
        self().library.locks_held += result == WaitResult::woken;
        return result;
    });
}

void LibraryLock::unlock() {
    Pthread& thread = self();
    {
        CriticalSection critical;
        release();
        if (--thread.library.locks_held > 0)
            return;
        repeat_postponed_alert(critical, thread);
    }
    if (thread.library.cancellation_postponed) {
        thread.library.cancellation_postponed = false;
        test_cancel();
    }
}

AlertsAllowed::AlertsAllowed() : locks_held_(self().library.locks_held) {
    CriticalSection critical;
    self().library.locks_held = 0;
    repeat_postponed_alert(critical, self());
}

AlertsAllowed::~AlertsAllowed() { self().library.locks_held = locks_held_; }

} // namespace posix

constinit __lock stdin_lock, stdout_lock, stderr_lock;

extern "C" {

// newlib expects each of these by name.
constinit __lock __lock___sinit_recursive_mutex, __lock___sfp_recursive_mutex,
    __lock___atexit_recursive_mutex, __lock___at_quick_exit_mutex, __lock___malloc_recursive_mutex,
    __lock___env_recursive_mutex, __lock___tz_mutex, __lock___dd_hash_mutex, __lock___arc4random_mutex;

// Every stream but standard error is then given a lock of its own, by libc/streams.cpp or files/streams.cpp.
void __retarget_lock_init_recursive(_LOCK_T* lock) { *lock = &stderr_lock; }
void __retarget_lock_init(_LOCK_T* lock) { *lock = &stderr_lock; }
void __retarget_lock_close_recursive(_LOCK_T) {}
void __retarget_lock_close(_LOCK_T) {}

void __retarget_lock_acquire_recursive(_LOCK_T lock) {
    posix::misuse::check_library_call(lock == &__lock___malloc_recursive_mutex);
    lock->lock();
}
void __retarget_lock_acquire(_LOCK_T lock) { lock->lock(); }
void __retarget_lock_release_recursive(_LOCK_T lock) { lock->unlock(); }
void __retarget_lock_release(_LOCK_T lock) { lock->unlock(); }

} // extern "C"

void flockfile(FILE* stream) { (void)stream->_lock->acquire(); }
void funlockfile(FILE* stream) { stream->_lock->release(); }

int ftrylockfile(FILE* stream) {
    return stream->_lock->acquire({&kernel::monotonic_clock, kernel::no_time}) ? 0 : EBUSY;
}
