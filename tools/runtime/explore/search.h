// The search for a schedule that fails. It has a stack of its own, and calls the program like a function.
//
// Three searches take turns: a reduced one that can cover all of a small program (reduction.h), one that
// tries few preemptions first (bounded.h), and random schedules (random.h).
#pragma once

#include "tools/runtime/explore/bounded.h"
#include "tools/runtime/explore/reduction.h"
#include "tools/runtime/explore/remarks.h"

namespace observe::explore {

// What is too large for the search's stack. It starts as zeroes.
struct SearchMemory {
    Trials trials;
    Reduction reduction;
    BoundedSearch bounded;
    Remarks remarks;
    Shrinker shrinker;
    Schedule failing;

    Schedule plan, taken; // of a replay
};

// Tells the host how it goes, and stops the machine when it is over.
[[noreturn]] void search(Findings&, SearchMemory&);

} // namespace observe::explore
