// The call by which a program puts a thread under the multilevel feedback queue.
#include <errno.h>
#include <feedback_queue.h>

#include "kernel/feedback_queue.h"
#include "kernel/policy.h"
#include "kernel/scheduler.h"

using namespace kernel;

int run_in_feedback_queue(void (*body)(void*), void* argument) {
    Thread& self = scheduler::current();
    if (self.policy != Policy::fifo)
        return EINVAL;
    Priority own_priority = self.base.priority;
    FeedbackQueue feedback(self);
    {
        CriticalSection critical;
        feedback.start(critical);
        scheduler::reschedule(critical);
    }
    body(argument);

    CriticalSection critical;
    feedback.stop(critical);
    require(!feedback.has_timers(), "FeedbackQueue::stop() leaves no timer armed");
    policy::set_priority(critical, self, own_priority);
    scheduler::reschedule(critical);
    return 0;
}
