#include "kernel/mutex.h"

#include "kernel/effective_urgency.h"
#include "kernel/scheduler.h"

namespace kernel {

WaitResult Mutex::lock(const CriticalSection& critical, const Deadline& deadline) {
    Thread& self = scheduler::current();
    if (owner_ || !waiters_.empty()) {
        WaitResult result = wait_for_turn(critical, deadline);
        if (result != WaitResult::woken)
            return result;
    }
    take(critical, self);
    event(Event::mutex_locked, self, this, !deadline.is_never());
    return WaitResult::woken;
}

bool Mutex::try_lock(const CriticalSection& critical) {
    Thread& self = scheduler::current();
    if (!can_be_taken_by(self))
        return false;
    take(critical, self);
    event(Event::mutex_locked, self, this, true);
    return true;
}

void Mutex::unlock(const CriticalSection& critical) {
    release(critical);
    // Only waking a waiter or dropping from a ceiling can change which thread should run.
    if (!waiters_.empty() || protocol_ == Protocol::protect)
        scheduler::reschedule(critical);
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

bool Mutex::can_be_taken_by(const Thread& thread) const {
    const Thread* first = waiters_.first();
    return !owner_ && (!first || first == &thread || more_urgent(thread, *first));
}

void Mutex::take(const CriticalSection& critical, Thread& thread) {
    owner_ = &thread;
    join_list(thread);
    if (lends_urgency())
        update_effective_urgency(critical, thread);
}

void Mutex::release(const CriticalSection& critical) {
    Thread& self = scheduler::current();
    require(owner_ == &self, "only its owner releases a mutex");
    event(Event::mutex_unlocked, self, this, !waiters_.empty());
    owner_ = nullptr;
    leave_list(self);
    if (lends_urgency())
        update_effective_urgency(critical, self);
    wake_first_if_free(critical);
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

void Mutex::join_list(Thread& thread) {
    if (!is_listed()) {
        ++thread.unlisted_mutexes;
        return;
    }
    next_listed_ = thread.listed_mutexes;
    thread.listed_mutexes = this;
}

void Mutex::leave_list(Thread& thread) {
    if (!is_listed()) {
        --thread.unlisted_mutexes;
        return;
    }
    // Mutexes are usually unlocked newest first, and then this one is at the head.
    Mutex** link = &thread.listed_mutexes;
    while (*link != this)
        link = &(*link)->next_listed_;
    *link = next_listed_;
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
