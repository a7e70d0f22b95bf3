#include "kernel/mutex.h"

#include "kernel/policy.h"

namespace kernel {

bool Mutex::try_lock(const CriticalSection& critical) {
    Thread& self = scheduler::current();
    if (!can_be_taken_by(self))
        return false;
    take(critical, self);
    event(Event::mutex_locked, self, this, true);
    return true;
}

// A waiter that has been woken keeps its place in the queue, in case a more urgent thread gets in first.
WaitResult Mutex::wait_for_turn(const CriticalSection& critical, const Deadline& deadline) {
    Thread& self = scheduler::current();
    while (!can_be_taken_by(self)) {
        if (self.wanted_mutex != this) {
            if (deadline.has_passed(critical))
                return WaitResult::timed_out;
            add_waiter(critical, self, !deadline.is_never());
        }
        WaitResult result = waiters_.suspend(critical, deadline);
        if (result != WaitResult::woken)
            return result;
    }
    if (self.wanted_mutex == this) {
        waiters_.remove(critical, self);
        self.wanted_mutex = nullptr;
    }
    return WaitResult::woken;
}

void Mutex::pass_on(const CriticalSection& critical, Thread& last_owner) {
    if (listed_) // no other mutex lends its owner anything
        update_effective_urgency(critical, last_owner);
    wake_first_if_free(critical);
}

void Mutex::let_others_run(const CriticalSection& critical) {
    Thread* woken = waiters_.first();
    if (woken && woken->policy == Policy::time_shared) // real-time threads never give way
        policy::break_convoy(critical, waiters_, *woken);
    scheduler::reschedule(critical);
}

void Mutex::add_waiter(const CriticalSection& critical, Thread& thread, bool timed) {
    event(Event::mutex_wanted, thread, this, owner_ ? owner_->number : 0);
    waiters_.add(critical, thread, WaitReason::mutex);
    thread.wanted_mutex = this;
    thread.may_give_up = timed;
    waiters_changed(critical);
    if (!timed && would_deadlock(critical, thread))
        report::deadlock(thread);
}

void Mutex::remove_waiter(const CriticalSection& critical, Thread& thread) {
    waiters_.remove(critical, thread);
    thread.wanted_mutex = nullptr;
    waiters_changed(critical);
}

void Mutex::waiters_changed(const CriticalSection& critical) {
    if (!owner_)
        wake_first_if_free(critical);
    else if (protocol_ == Protocol::inherit)
        update_effective_urgency(critical, *owner_);
}

void Mutex::wake_first_if_free(const CriticalSection& critical) {
    Thread* first = waiters_.first();
    if (!owner_ && first && first->state == ThreadState::blocked)
        WaitQueue::resume(critical, *first, WaitResult::woken);
}

void Mutex::set_ceiling(const CriticalSection& critical, Priority ceiling) {
    require(owner_ == &scheduler::current(), "only its owner changes a mutex's ceiling");
    ceiling_ = ceiling;
    update_effective_urgency(critical, *owner_);
}

bool Mutex::would_deadlock(const CriticalSection&, const Thread& thread) const {
    // The count ends the walk if it runs into an older cycle, of other threads.
    const Thread* holder = owner_;
    for (unsigned steps = 0; holder && steps < thread_count; ++steps) {
        if (holder == &thread)
            return true;
        // A waiter that was woken and then overtaken counts too, as it will only block again.
        if (!holder->wanted_mutex || holder->may_give_up)
            return false;
        holder = holder->wanted_mutex->owner_;
    }
    return false;
}

void Mutex::abandon_all(const CriticalSection& critical, Thread& thread) {
    for (Mutex* mutex = thread.listed_mutexes; mutex;) {
        Mutex* next = mutex->next_listed_;
        if (mutex->robust_) {
            if (mutex->consistency == Consistency::consistent)
                mutex->consistency = Consistency::owner_died;
            mutex->release(critical);
        }
        mutex = next;
    }
    if (thread.holds_mutexes())
        report::ended_holding_mutexes(thread);
}

} // namespace kernel
