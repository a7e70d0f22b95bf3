#include "kernel/effective_urgency.h"

#include "kernel/mutex.h"
#include "kernel/read_write_lock.h"
#include "kernel/scheduler.h"

namespace kernel {
namespace {

void raise_to_ceiling(Urgency& urgency, const Mutex& mutex) {
    if (mutex.ceiling() > urgency.priority)
        urgency.priority = mutex.ceiling();
    if (uint32_t(mutex.level()) >= urgency.level_to_preempt)
        urgency.level_to_preempt = uint32_t(mutex.level()) + 1;
}

void inherit(Urgency& urgency, const Thread* waiter) {
    if (!waiter || waiter->effective.priority < urgency.priority)
        return;
    urgency.priority = waiter->effective.priority;
    if (waiter->effective.deadline < urgency.deadline)
        urgency.deadline = waiter->effective.deadline;
}

void lend(Urgency& urgency, const Mutex& mutex) {
    if (mutex.protocol() == Protocol::protect)
        raise_to_ceiling(urgency, mutex);
    else if (mutex.protocol() == Protocol::inherit)
        inherit(urgency, mutex.waiters().first());
}

void work_out(Urgency& urgency, const Thread& thread) {
    urgency = thread.base;
    for (const Mutex* mutex = thread.listed_mutexes; mutex; mutex = mutex->next_listed())
        lend(urgency, *mutex);
}

void announce_change(Thread& thread, Priority before) {
    if (thread.effective.priority != before)
        event(Event::urgency_changed, thread, nullptr, uintptr_t(thread.effective.priority));
}

// Returns the next thread in the chain, if the waiter waits for a mutex that has an owner.
Thread* move_waiter(const CriticalSection& critical, Thread& waiter) {
    waiter.waiting_in->reorder(critical, waiter);
    if (waiter.wait_reason == WaitReason::read_lock || waiter.wait_reason == WaitReason::write_lock)
        waiter.wanted_lock->admit_readers(critical);
    Mutex* wanted = waiter.wanted_mutex;
    if (!wanted)
        return nullptr;
    wanted->wake_first_if_free(critical);
    return wanted->owner();
}

} // namespace

// The loop ends on a cycle of waiters too: a change that has gone all the way round changes nothing more.
void update_effective_urgency(const CriticalSection& critical, Thread& first_in_chain) {
    Thread* thread = &first_in_chain;
    while (thread) {
        Urgency urgency;
        work_out(urgency, *thread);
        if (urgency == thread->effective)
            return;
        Priority before = thread->effective.priority;
        scheduler::set_effective_urgency(critical, *thread, urgency);
        announce_change(*thread, before);

        thread = thread->waiting_in ? move_waiter(critical, *thread) : nullptr;
    }
}

} // namespace kernel
