// The rules of kernel/scheduler.h, mutex.h, semaphore.h and wait_queue.h.
#include "../inside.h"
#include "world.h"

namespace {

using kernel::Mutex;
using kernel::Priority;
using kernel::Protocol;
using kernel::Thread;
using kernel::ThreadState;

template <class Action> void for_each_thread(Action action) {
    const Thread* thread = &inside::running();
    do
        action(*thread);
    while ((thread = thread->all_link.next) != &inside::running());
}

// One that has a scheduler is suspended until that has decided.
bool is_woken(const Thread& thread) {
    return thread.state == ThreadState::ready || thread.state == ThreadState::suspended;
}

void check_scheduling(const Thread& thread) {
    expect((thread.state == ThreadState::running) == (&thread == &inside::running()), "one thread runs");
    expect(!thread.timeout.armed() || thread.state == ThreadState::blocked,
           "only a blocked thread has a timeout");
    if (thread.state != ThreadState::ready)
        return;
    expect(thread.effective.priority <= inside::running().effective.priority, "the most urgent thread runs");
    const Thread& next = *thread.ready_link.next;
    expect(next.ready_link.previous == &thread && next.state == ThreadState::ready &&
               next.effective.priority == thread.effective.priority,
           "a ready thread is in the queue of its priority");
}

void check_priority(const Thread& thread) {
    Priority due = thread.base.priority;
    auto lend = [&](Priority priority) { due = priority > due ? priority : due; };
    for (const Mutex* mutex = thread.listed_mutexes; mutex; mutex = mutex->next_listed()) {
        expect(mutex->owner() == &thread, "a thread lists only mutexes that it owns");
        if (mutex->protocol() == Protocol::protect)
            lend(mutex->ceiling());
        if (mutex->protocol() == Protocol::inherit)
            for (const Thread& waiter : mutex->waiters().threads())
                lend(waiter.effective.priority);
    }
    expect(thread.effective.priority == due, "a thread's effective priority is what its mutexes lend it");
}

void check_waiting(const Thread& thread) {
    if (!thread.waiting_in) {
        expect(thread.state != ThreadState::blocked && !thread.wanted_mutex, "a waiter is in a queue");
        return;
    }
    expect(thread.state == ThreadState::blocked || (is_woken(thread) && thread.wanted_mutex),
           "only a mutex's waiter stays in its queue when woken, and only until it runs");
    bool found = false;
    for (const Thread& waiter : thread.waiting_in->threads())
        found |= &waiter == &thread;
    expect(found, "a waiter is in the queue that it names");
}

void check_queue(const kernel::WaitQueue& queue) {
    Priority ahead = Priority::reserved;
    for (const Thread& waiter : queue.threads()) {
        expect(waiter.waiting_in == &queue, "a queue holds only its own waiters");
        expect(waiter.effective.priority <= ahead, "waiters are in order of priority");
        ahead = waiter.effective.priority;
    }
}

void check_mutex(const Mutex& mutex) {
    const Thread* first = mutex.waiters().first();
    expect(mutex.owner() || !first || is_woken(*first), "the first waiter of a free mutex is awake");
    if (!mutex.owner())
        return;
    const Mutex* listed = mutex.owner()->listed_mutexes;
    while (listed && listed != &mutex)
        listed = listed->next_listed();
    expect(listed || (mutex.protocol() == Protocol::none && mutex.owner()->unlisted_mutexes > 0),
           "an owner knows of its mutex");
}

} // namespace

void check_invariants() {
    kernel::CriticalSection nothing_moves;
    for_each_thread([](const Thread& thread) {
        check_scheduling(thread);
        check_priority(thread);
        check_waiting(thread);
    });
    check_queue(inside::queue_of(world.mutex));
    check_queue(inside::queue_of(world.condition));
    check_queue(inside::queue_of(world.semaphore));
    check_mutex(inside::core_of(world.mutex));
    const kernel::Semaphore& semaphore = inside::core_of(world.semaphore);
    expect(semaphore.count() == 0 || !semaphore.has_waiters(), "nobody waits for a semaphore that has units");
}

void check_outcome() {
    check_invariants();
    for_each_thread([](const Thread& thread) {
        expect(thread.state != ThreadState::suspended, "no event or action of a scheduler is lost");
    });
    expect(!inside::core_of(world.mutex).owner() && inside::queue_of(world.mutex).empty(),
           "everybody who wanted the mutex has had it");
    expect(world.tickets == 0 || inside::queue_of(world.condition).empty(), "no signal is lost");
    expect(inside::core_of(world.semaphore).count() == world.units, "no unit is lost, and none is made up");
    for (int index = 0; index < world.actor_count; ++index) {
        // A throttled thread cannot act on one until its next period.
        const Thread* actor = inside::find(world.actors[index]);
        expect(!world.cancelled[index] || !actor || actor->effective.priority == Priority::throttled,
               "no cancellation is slept through");
    }
}
