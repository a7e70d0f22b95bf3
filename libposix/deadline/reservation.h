// Linux's SCHED_DEADLINE: a constant bandwidth server, as its Documentation/scheduler/sched-deadline.rst
// describes it.
//
// A thread has `runtime` of CPU time in every `period`, within `deadline` of the period's start. Such threads
// run by earliest deadline, above all the fixed priorities. One that has spent its runtime, or yields, is
// throttled until its next period: its priority is then below the idle thread's, so it does not run. A waiter
// for a PTHREAD_PRIO_INHERIT mutex that it holds still raises it, as on Linux.
#pragma once

#include "kernel/server.h"
#include "libposix/threads/pthread.h"

namespace posix {

class Reservation : public kernel::Server {
public:
    struct Parameters {
        kernel::Duration runtime;
        kernel::Duration deadline;
        kernel::Duration period; // under 2^32 ns, so that the product of two times fits 64 bits
        bool signals_overrun;    // with SIGXCPU
        bool may_create_threads; // which are then SCHED_OTHER
    };

    // The thread's own, or null.
    static Reservation* of(const kernel::Thread& thread) {
        return thread.policy == kernel::Policy::reserved ? static_cast<Reservation*>(thread.server) : nullptr;
    }

    // Replaces the thread's policy, unless the CPU could not keep all its promises. Does not reschedule.
    [[nodiscard]] static bool admit(const kernel::CriticalSection&, Pthread&, const Parameters&);

    const Parameters& parameters() const { return parameters_; }

private:
    Reservation(Pthread&, const Parameters&);

    static void on_news(Server&, News);
    static void on_runtime_spent(const kernel::CriticalSection&, void* reservation);
    static void on_next_period(const kernel::CriticalSection&, void* reservation);

    void activate(const kernel::CriticalSection&);
    void yield(const kernel::CriticalSection&);
    void stop(const kernel::CriticalSection&);
    bool can_keep_deadline(const kernel::CriticalSection&, kernel::Duration now) const;
    void begin_period(const kernel::CriticalSection&, kernel::Duration start);
    void throttle(const kernel::CriticalSection&);

    Pthread& thread_;
    Parameters parameters_;
    kernel::Duration period_start_ = kernel::no_time;
    kernel::Duration spent_at_ = kernel::no_time; // the thread's CPU time when its runtime will be gone
    bool begun_ = false;
    kernel::Timer runtime_timer_;
    kernel::Timer period_timer_; // armed while the thread is throttled
};

} // namespace posix
