#include "tools/runtime/explore/level.h"

#include "tools/runtime/explore/spin.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore {

bool multiprocessor;

namespace {

using kernel::all_threads;
using kernel::CriticalSection;
using kernel::Policy;
using kernel::Priority;
using kernel::Thread;
using kernel::ThreadState;
using kernel::scheduler::current;
using kernel::scheduler::set_effective_urgency;

uint32_t queue_count;
uint32_t held_back_count;
unsigned undisturbed;

Thread* raised;
kernel::Urgency own_urgency; // of that thread

} // namespace

Thread* thread_numbered(unsigned number) {
    for (Thread& thread : all_threads)
        if (thread.number == number)
            return &thread;
    return nullptr;
}

bool is_time_shared(const Thread& thread) {
    return thread.policy == Policy::time_shared && thread.effective.priority == Priority::time_shared;
}

// As in policy::end_slice.
bool is_sliced(const Thread& thread) {
    return multiprocessor || ((thread.policy == Policy::round_robin || is_time_shared(thread)) &&
                              !controlled[thread].masks_interrupts);
}

Level::Level(Priority priority) : priority(priority) {
    auto keep_earlier = [](Thread*& best, Thread& thread) {
        if (!best || controlled[thread].queued_at < controlled[*best].queued_at)
            best = &thread;
    };
    for (Thread& thread : all_threads) {
        if (!has(thread))
            continue;
        in_any_order &= is_sliced(thread);
        keep_earlier(first, thread);
        if (!spin::is_waiting(thread))
            keep_earlier(first_worker, thread);
    }
}

Level Level::most_urgent() {
    Priority priority = Priority::idle;
    for (const Thread& thread : all_threads)
        if (thread.state == ThreadState::ready && thread.effective.priority > priority)
            priority = thread.effective.priority;
    return Level(priority);
}

bool Level::has(const Thread& thread) const {
    return thread.state == ThreadState::ready && (multiprocessor ? thread.effective.priority > Priority::idle
                                                                 : thread.effective.priority == priority);
}

// The kernel puts a thread whose urgency is set, and not raised, at the head of its level.
void Level::put_first(const CriticalSection& critical, Thread* thread) const {
    if (!thread || !in_any_order || !has(*thread))
        return;
    if (multiprocessor)
        put_above_all(critical, *thread);
    else
        set_effective_urgency(critical, *thread, thread->effective);
}

void put_above_all(const CriticalSection& critical, Thread& thread) {
    const Thread* top = &thread;
    for (const Thread& other : all_threads)
        if (other.state != ThreadState::blocked && more_urgent(other, *top))
            top = &other;
    raised = &thread;
    own_urgency = thread.effective;
    kernel::Urgency urgency = top->effective;
    set_effective_urgency(critical, thread, urgency); // to that level
    set_effective_urgency(critical, thread, urgency); // and to its head
}

void restore_urgency(const CriticalSection& critical) {
    if (raised)
        set_effective_urgency(critical, *raised, own_urgency);
    raised = nullptr;
}

void join_queue(const Thread& thread) {
    Controlled& state = controlled[thread];
    state.queued_at = ++queue_count;
    state.slice_used = 0;
    state.masks_interrupts = false;
}

void join_queue_behind_all(const Thread& thread) {
    join_queue(thread);
    controlled[thread].queued_at = UINT32_MAX - held_back_count++;
}

Undisturbed::Undisturbed() { ++undisturbed; }
Undisturbed::~Undisturbed() { --undisturbed; }

void reschedule_if_allowed(const CriticalSection& critical) {
    Thread& self = current();
    if (undisturbed > 0 || kernel::scheduler::in_interrupt)
        return;
    if (!multiprocessor || self.effective.priority <= Priority::idle)
        return reschedule(critical);
    // It keeps its CPU, even if it has been sent to the tail of its level.
    if (self.state == ThreadState::ready) {
        put_above_all(critical, self);
        reschedule(critical);
        restore_urgency(critical);
    }
}

} // namespace observe::explore
