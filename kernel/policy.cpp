#include "kernel/policy.h"

#include "kernel/effective_urgency.h"
#include "kernel/mutex.h"
#include "kernel/scheduler.h"
#include "kernel/server.h"

namespace kernel::policy {
namespace {

Duration quantum;
uint32_t random_state;

// From 0.5 to 1.5 ms. A fixed slice could fall in step with a loop, and hide its race for ever.
Duration next_time_slice() {
    // A counter, scrambled by the finaliser of MurmurHash3, so that neighbouring seeds are unrelated.
    uint32_t bits = random_state += 0x9e3779b9;
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    return Duration{500'000 + (bits ^ (bits >> 16)) % 1'000'000};
}

// The timer is on the thread's own CPU-time clock, so a preempted thread keeps the rest of its slice.
void start_slice(const CriticalSection& critical, Thread& thread) {
    if (thread.policy != Policy::round_robin && thread.policy != Policy::time_shared)
        return;
    Duration length = thread.policy == Policy::round_robin ? quantum : next_time_slice();
    thread.time_slice.arm(critical, {&thread.cpu_clock, thread.cpu_clock.now(critical) + length});
}

// A time-shared thread that a mutex has raised among the real-time threads does not take turns there.
bool shares_time(const Thread& thread) {
    return thread.policy == Policy::time_shared && thread.effective.priority == Priority::time_shared;
}

bool holds_protocol_mutex(const Thread& thread) {
    for (const Mutex* mutex = thread.listed_mutexes; mutex; mutex = mutex->next_listed())
        if (mutex->protocol() != Protocol::none)
            return true;
    return false;
}

// Looks after the budget, the deadline and the slice of a thread that becomes runnable under its policy.
void prepare_to_run(const CriticalSection& critical, Thread& thread) {
    if (thread.server)
        thread.server->tell(Server::News::runnable);
    // Waiting for a mutex is part of a job, so that wake-up does not start the next one.
    if (!thread.wanted_mutex)
        adopt_next_deadline(critical, thread);
    // A time-shared thread goes on with the slice that it had, which saves setting a timer at every wake-up.
    if (thread.policy != Policy::time_shared || !thread.time_slice.armed())
        start_slice(critical, thread);
}

} // namespace

void initialise(Duration round_robin_quantum, uint32_t seed) {
    quantum = round_robin_quantum;
    random_state = seed;
}

Duration round_robin_quantum() { return quantum; }

void set(const CriticalSection& critical, Thread& thread, Policy policy, Priority priority, Server* server) {
    retire(critical, thread);
    thread.policy = policy;
    thread.server = server;
    if (policy != Policy::earliest_deadline)
        thread.base.deadline = thread.edf.next_deadline = forever;
    set_priority(critical, thread, priority);

    if (thread.state == ThreadState::running || thread.state == ThreadState::ready) {
        prepare_to_run(critical, thread);
        if (!holds_protocol_mutex(thread))
            scheduler::move_to_tail(critical, thread);
    }
}

void set_priority(const CriticalSection& critical, Thread& thread, Priority priority) {
    thread.base.priority = priority;
    event(Event::priority_set, thread, nullptr, uint8_t(priority) | uint8_t(thread.policy) << 8);
    update_effective_urgency(critical, thread);
}

void set_deadline(const CriticalSection& critical, Thread& thread, Duration deadline, bool immediate) {
    thread.edf.next_deadline = deadline;
    if (!immediate)
        return;
    adopt_next_deadline(critical, thread);
    // Coming from the tail, it cannot pass the owner of a mutex whose level is too high for it.
    if (thread.state == ThreadState::ready && !holds_protocol_mutex(thread))
        scheduler::move_to_tail(critical, thread);
}

void set_preemption_level(const CriticalSection&, Thread& thread, PreemptionLevel level) {
    thread.base.level = thread.effective.level = level;
    if (thread.policy == Policy::earliest_deadline)
        event(Event::level_set, thread, nullptr, uintptr_t(level));
}

void adopt_next_deadline(const CriticalSection& critical, Thread& thread) {
    if (thread.edf.next_deadline == thread.base.deadline)
        return;
    thread.base.deadline = thread.edf.next_deadline;
    event(Event::deadline_set, thread, thread.base.deadline);
    update_effective_urgency(critical, thread);
}

void wake(const CriticalSection& critical, Thread& thread) {
    prepare_to_run(critical, thread);
    if (thread.state != ThreadState::suspended) // its server may just have held it back
        scheduler::queue_at_tail(critical, thread);
}

void begin_turn(const CriticalSection& critical, Thread& thread) {
    if (thread.server)
        thread.server->tell(Server::News::yields);
    adopt_next_deadline(critical, thread);
    start_slice(critical, thread);
}

void end_slice(const CriticalSection& critical, Thread& thread) {
    start_slice(critical, thread);
    if (thread.policy == Policy::round_robin || shares_time(thread))
        scheduler::move_to_tail(critical, thread);
}

void block(const CriticalSection&, Thread& thread) {
    if (thread.server)
        thread.server->tell(Server::News::blocks);
}

void break_convoy(const CriticalSection& critical, const WaitQueue& waiters, Thread& woken) {
    Thread& self = scheduler::current();
    if (!shares_time(self) || !shares_time(woken) || self.time_shared.last_queue != &waiters ||
        scheduler::in_interrupt)
        return;
    self.time_shared.last_queue = nullptr;
    scheduler::move_to_head(critical, woken);
    scheduler::move_to_tail(critical, self);
}

void retire(const CriticalSection& critical, Thread& thread) {
    thread.time_slice.cancel(critical);
    if (thread.server)
        thread.server->tell(Server::News::retires);
    thread.server = nullptr;
}

} // namespace kernel::policy
