// The scheduler needs no change. The policy only sets the thread's base priority at the right times, so all
// that is built on priorities, such as inheritance and the order of wait queues, goes on working.
#include "kernel/feedback_queue.h"

#include "kernel/policy.h"
#include "kernel/scheduler.h"

namespace kernel {

void FeedbackQueue::start(const CriticalSection& critical) { on_boost(critical); }

void FeedbackQueue::stop(const CriticalSection& critical) {
    allotment_timer_.cancel(critical);
    boost_timer_.cancel(critical);
}

void FeedbackQueue::enter(const CriticalSection& critical, unsigned level) {
    level_ = level;
    policy::set_priority(critical, thread_, levels[level].priority);
    // A thread that is only lowered goes to the head of its new level.
    scheduler::move_to_tail(critical, thread_);
    // This clock stands still while the thread does not run, so a nap just before the end gains it nothing.
    allotment_timer_.arm(critical, thread_.cpu_clock.after(critical, levels[level].allotment));
}

void FeedbackQueue::on_allotment_used(const CriticalSection& critical) {
    enter(critical, level_ + 1 < level_count ? level_ + 1 : level_);
}

void FeedbackQueue::on_boost(const CriticalSection& critical) {
    boost_timer_.arm(critical, monotonic_clock.after(critical, boost_period));
    enter(critical, 0);
}

} // namespace kernel
