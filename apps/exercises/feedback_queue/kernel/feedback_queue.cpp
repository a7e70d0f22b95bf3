// Exercise: add a scheduling policy to the kernel.
//
// So far a thread gets the top level of feedback_queue.h, and keeps it. Make it a multilevel feedback queue:
//
//   - A thread starts at the top level.
//   - When it has had its level's allotment of CPU time, it goes one level down. From the bottom level
//     it goes to the bottom level again. Time in which it sleeps or is preempted does not count.
//   - Every boost_period after its start, by the monotonic clock, it goes to the top level, so that it
//     cannot starve.
//   - Whenever it goes to a level, it gets a whole allotment, and queues behind the threads that are there.
//   - Priority inheritance still works: a thread that sinks keeps what a mutex has lent it.
//   - stop() leaves no timer armed, as the object is about to go.
//
// In Tharsis's own folder, read kernel/policy.cpp, where round robin is made in much the same way, and then
// kernel/scheduler.h and kernel/clock.h. You may change the private part of feedback_queue.h. The check
// builds both files into a kernel of their own.
//
// Check it with:  tharsis mark feedback_queue feedback_queue.cpp
#include "kernel/feedback_queue.h"

#include "kernel/policy.h"
#include "kernel/scheduler.h"

namespace kernel {

void FeedbackQueue::start(const CriticalSection& critical) { enter(critical, 0); }

void FeedbackQueue::stop(const CriticalSection&) {}

void FeedbackQueue::enter(const CriticalSection& critical, unsigned level) {
    level_ = level;
    policy::set_priority(critical, thread_, levels[level].priority);
}

void FeedbackQueue::on_allotment_used(const CriticalSection&) {}

void FeedbackQueue::on_boost(const CriticalSection&) {}

} // namespace kernel
