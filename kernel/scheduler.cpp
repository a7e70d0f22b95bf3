#include "kernel/scheduler.h"

#include "kernel/hooks.h"
#include "kernel/policy.h"
#include "kernel/ready_queue.h"

namespace kernel::scheduler {

Thread* running;
bool in_interrupt;
bool switches_are_watched;

namespace {

constinit ReadyQueue ready;

void tell_watchers() {
    if (current().alert_pending)
        machine::request_soft_interrupt();
    if (hooks::on_cpu_passed)
        hooks::on_cpu_passed();
}

// Returns when the caller is next chosen to run.
void switch_to(const CriticalSection& critical, Thread& previous, Thread& next) {
    event(Event::switched, next);

    Duration moment = uptime();
    previous.cpu_clock.stop(critical, moment);
    next.cpu_clock.start(critical, moment);

    running = &next;
    if (switches_are_watched)
        tell_watchers();
    machine::switch_context(&previous.context, &next.context);
}

void run_most_urgent(const CriticalSection& critical, Thread& self) {
    Thread& next = *ready.first(); // there is always one, as the idle thread never blocks
    ready.remove(next);
    next.state = ThreadState::running;
    if (&next != &self)
        switch_to(critical, self, next);
}

} // namespace

void initialise(const CriticalSection& critical, Thread& idle_thread) {
    idle_thread.base.priority = idle_thread.effective.priority = Priority::idle;
    idle_thread.state = ThreadState::running;
    idle_thread.cpu_clock.start(critical, uptime());
    running = &idle_thread;
    machine::set_thread_pointer_location(&running);
}

void queue_at_tail(const CriticalSection&, Thread& thread) {
    thread.state = ThreadState::ready;
    ready.add_to_tail(thread);
}

void make_ready(const CriticalSection& critical, Thread& thread) {
    // SCHED_FIFO has no slice, budget or deadline to look after.
    if (thread.policy == Policy::fifo)
        queue_at_tail(critical, thread);
    else
        policy::wake(critical, thread);
}

void move_to_tail(const CriticalSection& critical, Thread& thread) {
    if (thread.state == ThreadState::ready)
        ready.remove(thread);
    else if (thread.state != ThreadState::running)
        return;
    queue_at_tail(critical, thread);
}

void move_to_head(const CriticalSection&, Thread& thread) {
    require(thread.state == ThreadState::ready, "only a ready thread can be next");
    ready.remove(thread);
    ready.add_to_head(thread);
}

void suspend(const CriticalSection&, Thread& thread) {
    require(thread.state == ThreadState::ready, "only a ready thread can be suspended");
    ready.remove(thread);
    thread.state = ThreadState::suspended;
}

void set_effective_urgency(const CriticalSection&, Thread& thread, const Urgency& urgency) {
    if (thread.state != ThreadState::ready) {
        thread.effective = urgency;
        return;
    }
    bool raised = urgency.outranks(thread.effective);
    ready.remove(thread);
    thread.effective = urgency;
    if (raised)
        ready.add_to_tail(thread);
    else
        ready.add_to_head(thread);
}

void reschedule(const CriticalSection& critical) {
    if (in_interrupt)
        return;
    Thread& self = current();
    if (self.state == ThreadState::running) {
        Thread* rival = ready.first();
        if (!rival || !more_urgent(*rival, self))
            return;
        self.state = ThreadState::ready;
        ready.add_to_head(self); // a preempted thread keeps its turn
    }
    run_most_urgent(critical, self);
}

void leave(const CriticalSection& critical, ThreadState new_state) {
    require(current().state == ThreadState::running, "only a running thread can block or end");
    current().state = new_state;
    run_most_urgent(critical, current());
}

void yield() {
    CriticalSection critical;
    Thread& self = current();
    event(Event::yielded, self);
    if (in_interrupt)
        report::blocked_in_handler();
    if (self.policy != Policy::fifo)
        policy::begin_turn(critical, self);
    queue_at_tail(critical, self);
    run_most_urgent(critical, self);
}

} // namespace kernel::scheduler
