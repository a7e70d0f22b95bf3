// The two sets of defaults: Linux's, and with --marte those of MaRTE OS.
#pragma once

#include <pthread.h>

#include "kernel/urgency.h"

namespace posix {

struct Defaults {
    bool marte;
    int lowest_priority; // of the 99 real-time ones
    int main_policy;
    int main_priority;
    int attribute_inheritance;
    int attribute_policy;
    int mutex_ceiling;
    bool default_mutex_checks_errors;
    kernel::Duration round_robin_quantum;
};

extern Defaults defaults;

void choose_defaults();

inline int highest_priority() { return defaults.lowest_priority + int(kernel::Priority::highest) - 1; }

inline bool is_real_time_priority(int priority) {
    return priority >= defaults.lowest_priority && priority <= highest_priority();
}

// The kernel's real-time priorities always start at 1.
inline kernel::Priority to_kernel_priority(int priority) {
    return kernel::Priority(priority - defaults.lowest_priority + 1);
}

inline int from_kernel_priority(kernel::Priority priority) {
    return int(priority) - 1 + defaults.lowest_priority;
}

} // namespace posix
