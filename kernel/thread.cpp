#include "kernel/thread.h"

#include "kernel/policy.h"
#include "kernel/scheduler.h"
#include "kernel/wait_queue.h"

namespace kernel {

constinit List<Thread, &Thread::all_link> all_threads;
unsigned thread_count;

namespace {

void on_timeout(const CriticalSection& critical, void* thread) {
    WaitQueue::abandon(critical, *static_cast<Thread*>(thread), WaitResult::timed_out);
}

void on_slice_end(const CriticalSection& critical, void* thread) {
    policy::end_slice(critical, *static_cast<Thread*>(thread));
}

} // namespace

Thread::Thread(Stack stack) : time_slice(on_slice_end, this), timeout(on_timeout, this), stack(stack) {}

void Thread::start(const CriticalSection& critical, void (*body)()) {
    require(state == ThreadState::created, "a thread starts once");
    machine::prepare_context(context, stack.top(), body);
    all_threads.push_back(*this);
    ++thread_count;
    event(Event::thread_started, *this, function);
    scheduler::make_ready(critical, *this);
    scheduler::reschedule(critical);
}

void Thread::end(const CriticalSection& critical) {
    require(this == &scheduler::current(), "a thread ends itself");
    policy::retire(critical, *this);
    cpu_clock.cancel_timers(critical);
    all_threads.remove(*this);
    --thread_count;
    event(Event::thread_ended, *this);
    scheduler::leave(critical, ThreadState::ended);
    report::panic("an ended thread ran");
}

} // namespace kernel
