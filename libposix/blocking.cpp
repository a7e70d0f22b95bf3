#include "libposix/blocking.h"

#include "libposix/appsched/entry_points.h"

namespace posix {

void (*deliver_signals)();

void act_on_cancellation() {
    if (kernel::scheduler::in_interrupt)
        return;
    // A thread that ended now would keep the stream or the heap locked for ever.
    if (self().library.locks_held > 0) {
        self().library.cancellation_postponed = true;
        return;
    }
    pthread_exit(PTHREAD_CANCELED);
}

bool should_wait_again(AfterHandler after_handler) {
    kernel::alerts::take();
    Pthread& thread = self();
    if (thread.cancellation.is_due()) {
        act_on_cancellation();
        return false;
    }
    switch (thread.signals.caught) {
    case Caught::nothing:
        return true;
    case Caught::restarting_handler:
        return after_handler != AfterHandler::give_up;
    default:
        return after_handler == AfterHandler::wait_again;
    }
}

void on_alert() {
    Pthread& thread = self();
    // A handler that called printf or malloc now would find them half-way through their work.
    if (thread.library.locks_held > 0) {
        thread.library.alert_postponed = true;
        return;
    }
    if (thread.policy == kernel::Policy::application)
        appsched::obey_postponed_suspension();
    if (deliver_signals)
        deliver_signals();
    // A wait on a condition must get its mutex back first, and then acts on the request itself.
    if (thread.cancellation.asynchronous && !thread.cancellation.in_condition_wait)
        test_cancel();
}

} // namespace posix
