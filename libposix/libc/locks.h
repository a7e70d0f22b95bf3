// The locks of the C library and of this one: recursive, with priority inheritance, and interrupts on.
//
// While a thread holds one, its signal handlers and its cancellation wait. So a handler may call printf, and
// a cancelled thread never leaves the heap locked.
#pragma once

#include "kernel/mutex.h"
#include "kernel/scheduler.h"

namespace posix {

class LibraryLock {
public:
    void lock();
    void unlock();

    // The lock alone, for flockfile, whose caller may hold it for as long as it likes.
    [[nodiscard]] bool acquire(const kernel::Deadline& = kernel::never);
    void release();
    void release_all(); // however many times the caller has it, if at all

    bool is_held_by_caller() const { return mutex_.owner() == kernel::scheduler::running; }
    unsigned depth() const { return depth_; } // 0 if it is free

    // Whether nobody has it, so that work that is over before interrupts come back on can do without it.
    bool can_be_skipped(const kernel::CriticalSection&) const;

    class Scope {
    public:
        explicit Scope(LibraryLock& lock) : lock_(lock) { lock_.lock(); }
        ~Scope() { lock_.unlock(); }
        Scope(const Scope&) = delete;

    private:
        LibraryLock& lock_;
    };

private:
    kernel::WaitResult enter(const kernel::CriticalSection&, const kernel::Deadline&);

    kernel::Mutex mutex_{kernel::Protocol::inherit, false};
    unsigned depth_ = 0;
    bool taken_in_handler_ = false;
};

// Lets handlers run although the caller is inside the library, for a wait that may be long.
class AlertsAllowed {
public:
    AlertsAllowed();
    ~AlertsAllowed();
    AlertsAllowed(const AlertsAllowed&) = delete;

private:
    unsigned locks_held_;
};

} // namespace posix

// newlib's name for a lock.
struct __lock : posix::LibraryLock {};

extern __lock stdin_lock, stdout_lock, stderr_lock;
