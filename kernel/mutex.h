// A mutex is an owner and a wait queue.
//
// Unlocking does not hand the mutex over. It frees the mutex and wakes the first waiter, who takes it when
// it next runs, and stays at the head of the queue until then. Only a strictly more urgent thread may go
// ahead of it. So equals do not starve, and an urgent thread that unlocks and locks again is not blocked
// by a thread that never ran.
//
// Two rules hold whenever interrupts are on, and waiters_changed() restores both:
//   - the first waiter of a free mutex is awake;
//   - the owner's effective urgency is what its mutexes lend it (see effective_urgency.h).
#pragma once

#include "kernel/effective_urgency.h"
#include "kernel/scheduler.h"
#include "kernel/wait_queue.h"

namespace kernel {

// What the owner is raised to: nothing, its first waiter's urgency, or the mutex's ceiling.
enum class Protocol : uint8_t { none, inherit, protect };

// A robust mutex is freed if its owner ends. This is what it knows of the data that it guards.
enum class Consistency : uint8_t { consistent, owner_died, not_recoverable };

// All zeroes is a free mutex with no protocol.
class Mutex {
public:
    constexpr Mutex() = default;
    constexpr Mutex(Protocol protocol, bool robust, Priority ceiling = Priority::highest,
                    PreemptionLevel level = PreemptionLevel::highest)
        : protocol_(protocol), robust_(robust), ceiling_(ceiling), level_(level),
          listed_(robust || protocol != Protocol::none) {}

    // Takes the mutex, waiting until `deadline`. `woken` means that the caller owns it. May block.
    WaitResult lock(const CriticalSection& critical, const Deadline& deadline = never) {
        if (!is_free()) {
            WaitResult result = wait_for_turn(critical, deadline);
            if (result != WaitResult::woken)
                return result;
        }
        take(critical, scheduler::current());
        event(Event::mutex_locked, *owner_, this, !deadline.is_never());
        return WaitResult::woken;
    }

    // Takes the mutex if that needs no waiting.
    [[nodiscard]] bool try_lock(const CriticalSection&);

    // The caller must be the owner. Never blocks, but may be preempted.
    void unlock(const CriticalSection& critical) {
        release(critical);
        if (affects_scheduling())
            let_others_run(critical);
    }

    Thread* owner() const { return owner_; }
    const WaitQueue& waiters() const { return waiters_; }
    Protocol protocol() const { return protocol_; }
    Priority ceiling() const { return ceiling_; }
    PreemptionLevel level() const { return level_; }
    Mutex* next_listed() const { return next_listed_; }

    // The caller must be the owner.
    void set_ceiling(const CriticalSection&, Priority);

    // Whether waiting for this mutex would close a cycle of untimed waits through `thread`.
    bool would_deadlock(const CriticalSection&, const Thread& thread) const;

    // ---- For the rest of the kernel. None of these reschedules. ----

    // The first half of unlock(). A wait on a condition needs it alone.
    void release(const CriticalSection& critical) {
        Thread& self = scheduler::current();
        require(owner_ == &self, "only its owner releases a mutex");
        event(Event::mutex_unlocked, self, this, !waiters_.empty());
        owner_ = nullptr;
        leave_list(self);
        if (affects_scheduling())
            pass_on(critical, self);
    }

    void add_waiter(const CriticalSection&, Thread&, bool timed);
    void remove_waiter(const CriticalSection&, Thread&);
    void wake_first_if_free(const CriticalSection&);

    // For a thread that ends: frees its robust mutexes. The others stay locked for ever.
    static void abandon_all(const CriticalSection&, Thread&);

private:
    WaitResult wait_for_turn(const CriticalSection&, const Deadline&);
    void pass_on(const CriticalSection&, Thread& last_owner);
    void let_others_run(const CriticalSection&);
    void waiters_changed(const CriticalSection&);

    bool is_free() const { return !owner_ && waiters_.empty(); }

    // The fairness rule.
    bool can_be_taken_by(const Thread& thread) const {
        const Thread* first = waiters_.first();
        return !owner_ && (!first || first == &thread || more_urgent(thread, *first));
    }

    // Only a waiter or a ceiling can change which thread should run.
    bool affects_scheduling() const { return !waiters_.empty() || protocol_ == Protocol::protect; }

    // A thread lists the mutexes that may raise it, or must be freed when it ends. An ordinary mutex is only
    // counted: a program may free one that it still holds, as it may on Linux, which would break the list.
    void take(const CriticalSection& critical, Thread& thread) {
        owner_ = &thread;
        if (listed_) {
            next_listed_ = thread.listed_mutexes;
            thread.listed_mutexes = this;
            if (affects_scheduling())
                update_effective_urgency(critical, thread);
        } else {
            ++thread.unlisted_mutexes;
        }
    }

    void leave_list(Thread& thread) {
        if (!listed_) {
            --thread.unlisted_mutexes;
            return;
        }
        // Mutexes are usually unlocked newest first, and then this one is at the head.
        Mutex** link = &thread.listed_mutexes;
        while (*link != this)
            link = &(*link)->next_listed_;
        *link = next_listed_;
    }

    WaitQueue waiters_;
    Thread* owner_ = nullptr;
    Mutex* next_listed_ = nullptr;
    Protocol protocol_ = Protocol::none;
    bool robust_ = false;
    Priority ceiling_ = Priority::time_shared;

public:
    Consistency consistency = Consistency::consistent; // the owner may change it

private:
    PreemptionLevel level_ = PreemptionLevel::lowest;
    bool listed_ = false; // in its owner's `listed_mutexes`
};

} // namespace kernel
