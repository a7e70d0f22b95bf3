#include "kernel/effective_urgency.h"

#include "kernel/hooks.h"
#include "kernel/mutex.h"
#include "kernel/read_write_lock.h"
#include "kernel/scheduler.h"

namespace kernel {
namespace {

Urgency work_out(const Thread& thread) {
    Urgency urgency = thread.base;
    for (const Mutex* mutex = thread.listed_mutexes; mutex; mutex = mutex->next_listed()) {
        if (mutex->protocol() == Protocol::protect)
            urgency.raise_to_ceiling(mutex->ceiling(), mutex->level());
        else if (mutex->protocol() == Protocol::inherit && !mutex->waiters().empty())
            urgency.inherit(mutex->waiters().first()->effective);
    }
    return urgency;
}

// Returns the next thread in the chain, if the waiter waits for a mutex that has an owner.
Thread* move_waiter(const CriticalSection& critical, Thread& waiter) {
    waiter.waiting_in->reorder(critical, waiter);
    if (waiter.read_write_lock.wanted)
        waiter.read_write_lock.wanted->admit_readers(critical);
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
        Urgency urgency = work_out(*thread);
        if (urgency == thread->effective)
            return;
        Priority before = thread->effective.priority;
        scheduler::set_effective_urgency(critical, *thread, urgency);
        if (urgency.priority != before)
            event(Event::urgency_changed, *thread, nullptr, uintptr_t(urgency.priority));
        if (hooks::on_urgency_change)
            hooks::on_urgency_change(*thread);
        thread = thread->waiting_in ? move_waiter(critical, *thread) : nullptr;
    }
}

} // namespace kernel
