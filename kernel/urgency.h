// How soon a thread should run. The kernel compares urgencies here, and nowhere else.
//
// On a first reading, an urgency is a priority. The rest is for earliest deadline first (EDF), and for
// its form of priority ceilings, the stack resource policy: while a thread holds a ceiling mutex, an earlier
// deadline preempts it only from a preemption level above the mutex's.
#pragma once

#include "kernel/duration.h"

namespace kernel {

// Higher is more urgent. The real-time priorities are 1 to 99. `reserved` and `throttled` are for a
// SCHED_DEADLINE thread that has budget left, and one that has none.
enum class Priority : int8_t { throttled = -2, idle = -1, time_shared = 0, highest = 99, reserved = 100 };

// A thread whose jobs are due sooner after they begin is given a higher level.
enum class PreemptionLevel : uint16_t { lowest = 0, highest = UINT16_MAX };

struct Urgency {
    Priority priority = Priority::time_shared;

    // Only for EDF, which orders the threads of one priority.
    PreemptionLevel level = PreemptionLevel::highest;
    uint32_t level_to_preempt = 0; // one above the highest level of the ceiling mutexes that are held
    Duration deadline = forever;   // on the monotonic clock

    bool operator==(const Urgency&) const = default;

    // By its priority alone, so whatever the deadlines are.
    bool outranks(const Urgency& other) const { return priority > other.priority; }

    bool goes_before(const Urgency& other) const {
        if (priority != other.priority)
            return outranks(other);
        // The earlier deadline, as far as the stack resource policy allows.
        return deadline < other.deadline && uint32_t(level) >= other.level_to_preempt;
    }

    void raise_to_ceiling(Priority ceiling, PreemptionLevel ceiling_level) {
        if (ceiling > priority)
            priority = ceiling;
        if (uint32_t(ceiling_level) >= level_to_preempt)
            level_to_preempt = uint32_t(ceiling_level) + 1;
    }

    void inherit(const Urgency& waiter) {
        if (outranks(waiter))
            return;
        priority = waiter.priority;
        if (waiter.deadline < deadline)
            deadline = waiter.deadline;
    }
};

} // namespace kernel
