#include "kernel/wait_queue.h"

#include "kernel/mutex.h"
#include "kernel/policy.h"
#include "kernel/scheduler.h"

namespace kernel {
namespace {

// Takes a thread that gives up out of its queue. A mutex's owner may then lose the priority that it lent.
void withdraw(const CriticalSection& critical, Thread& thread) {
    if (thread.wanted_mutex)
        thread.wanted_mutex->remove_waiter(critical, thread);
    else
        thread.waiting_in->remove(critical, thread);
}

// Ends a wait that is over before it began. The thread never blocked, so it keeps its turn.
WaitResult decline(const CriticalSection& critical, Thread& self, WaitResult result) {
    withdraw(critical, self);
    if (result == WaitResult::timed_out)
        policy::adopt_next_deadline(critical, self);
    scheduler::reschedule(critical);
    return result;
}

} // namespace

WaitResult WaitQueue::block(const CriticalSection& critical, WaitReason reason, const Deadline& deadline) {
    add(critical, scheduler::current(), reason);
    return suspend(critical, deadline);
}

WaitResult WaitQueue::suspend(const CriticalSection& critical, const Deadline& deadline) {
    Thread& self = scheduler::current();
    if (scheduler::in_interrupt)
        report::blocked_in_handler();
    if (self.alert_pending)
        return decline(critical, self, WaitResult::interrupted);
    if (!deadline.is_never()) {
        if (deadline.has_passed(critical))
            return decline(critical, self, WaitResult::timed_out);
        self.timeout.arm(critical, deadline);
    }
    policy::block(critical, self);

    event(Event::blocked, self, this, uintptr_t(self.wait_reason));
    scheduler::leave(critical, ThreadState::blocked);
    return self.wait_result;
}

void WaitQueue::resume(const CriticalSection& critical, Thread& thread, WaitResult result) {
    require(thread.state == ThreadState::blocked, "only a blocked thread can be woken");
    event(Event::woken, thread, nullptr, uintptr_t(result));
    thread.timeout.cancel(critical);
    thread.wait_result = result;
    scheduler::make_ready(critical, thread);
}

void WaitQueue::wake(const CriticalSection& critical, Thread& thread) {
    remove(critical, thread);
    resume(critical, thread, WaitResult::woken);
}

void WaitQueue::wake_and_reschedule(const CriticalSection& critical, Thread& thread) {
    wake(critical, thread);
    scheduler::reschedule(critical);
}

void WaitQueue::wake_all(const CriticalSection& critical) {
    while (!empty())
        wake(critical, *first());
}

void WaitQueue::abandon(const CriticalSection& critical, Thread& thread, WaitResult result) {
    withdraw(critical, thread);
    resume(critical, thread, result);
}

void WaitQueue::add(const CriticalSection&, Thread& thread, WaitReason reason) {
    threads_.add_behind_equals(thread);
    thread.time_shared.last_queue = thread.waiting_in = this;
    thread.wait_reason = reason;
}

void WaitQueue::remove(const CriticalSection&, Thread& thread) {
    require(thread.waiting_in == this, "a thread leaves the queue that it is in");
    threads_.remove(thread);
    thread.waiting_in = nullptr;
}

void WaitQueue::reorder(const CriticalSection&, Thread& thread) {
    threads_.remove(thread);
    threads_.add_behind_equals(thread);
}

} // namespace kernel
