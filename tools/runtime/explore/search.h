// The search for a schedule that fails. It has a stack of its own, and calls the program like a function.
//
// The systematic search is that of CHESS: every schedule without a preemption, then every one with at most
// one, and so on. Random schedules (see random.h) take turns with it.
#pragma once

#include "tools/runtime/explore/run.h"

namespace observe::explore {

// What is too large for the search's stack.
struct SearchMemory {
    Schedule plain; // always empty
    Schedule plan;
    Schedule taken;
    Schedule failing;

    // For each decision of the plan, and for its end, the options that came next and are still to be tried.
    static constexpr unsigned option_capacity = 256 * 1024;
    Decision options[option_capacity];
};

// Tells the host how it goes, and stops the machine when it is over.
[[noreturn]] void search(Findings&, SearchMemory&);

} // namespace observe::explore
