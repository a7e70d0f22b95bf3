#include "kernel/alert.h"

#include "kernel/scheduler.h"
#include "kernel/wait_queue.h"

namespace kernel::alerts {
namespace {

void (*handler)();

} // namespace

void set_handler(void (*new_handler)()) {
    handler = new_handler;
    scheduler::switches_are_watched = true;
}

void raise(const CriticalSection& critical, Thread& thread) {
    thread.alert_pending = true;
    // For any other thread, the scheduler requests the interrupt when it switches to it.
    if (&thread == &scheduler::current())
        machine::request_soft_interrupt();
    else if (thread.state == ThreadState::blocked)
        WaitQueue::abandon(critical, thread, WaitResult::interrupted);
}

void take() {
    CriticalSection critical;
    Thread& self = scheduler::current();
    while (self.alert_pending) {
        self.alert_pending = false;
        machine::run_with_interrupts(handler);
    }
}

} // namespace kernel::alerts
