// A multilevel feedback queue: a thread that computes a lot sinks, so one that mostly waits is served
// quickly. The levels are ordinary priorities, and each thread under the policy has one of these objects.
#pragma once

#include "kernel/thread.h"

namespace kernel {

class FeedbackQueue {
public:
    struct Level {
        Priority priority;
        Duration allotment;
    };
    static constexpr unsigned level_count = 3;
    static constexpr Level levels[level_count] = {
        {Priority{12}, milliseconds(2)}, {Priority{11}, milliseconds(4)}, {Priority{10}, milliseconds(8)}};
    static constexpr Duration boost_period = milliseconds(50);

    explicit FeedbackQueue(Thread& thread) : thread_(thread) {}

    // The thread comes under the policy, and leaves it. Neither reschedules.
    void start(const CriticalSection&);
    void stop(const CriticalSection&);

    bool has_timers() const { return allotment_timer_.armed() || boost_timer_.armed(); }

private:
    void enter(const CriticalSection&, unsigned level);

    // The timers call these, from the interrupt handler, which reschedules as it returns.
    void on_allotment_used(const CriticalSection&);
    void on_boost(const CriticalSection&);

    template <auto action> static void call(const CriticalSection& critical, void* self) {
        (static_cast<FeedbackQueue*>(self)->*action)(critical);
    }

    Thread& thread_;
    unsigned level_ = 0; // 0 is the top
    Timer allotment_timer_{call<&FeedbackQueue::on_allotment_used>, this};
    Timer boost_timer_{call<&FeedbackQueue::on_boost>, this};
};

} // namespace kernel
