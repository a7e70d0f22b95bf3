// Exercise: add a scheduling policy to the kernel.
//
// First put this exercise's files in the kernel. Then edit the copy of this one, kernel/feedback_queue.cpp:
//
//     cp -Rn apps/exercises/feedback_queue/kernel apps/exercises/feedback_queue/libposix .
//
// So far a thread gets the top level of feedback_queue.h, and keeps it. Make it a multilevel feedback queue:
//
//   - A thread starts at the top level.
//   - When it has had its level's allotment of CPU time, it goes one level down. From the bottom level it
//   goes
//     to the bottom level again. Time in which it sleeps or is preempted does not count.
//   - Every boost_period after its start, by the monotonic clock, it goes to the top level, so it cannot
//   starve.
//   - Whenever it goes to a level, it gets a whole allotment, and queues behind the threads that are there.
//   - Priority inheritance still works: a thread that sinks keeps what a mutex has lent it.
//   - stop() leaves no timer armed, as the object is about to go.
//
// Read kernel/policy.cpp, where round robin is made in much the same way, and kernel/scheduler.h and
// kernel/clock.h. You may change the private part of feedback_queue.h.
//
// Check it with:  make check EXERCISE=feedback_queue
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
