// The systematic search of CHESS (Musuvathi and Qadeer, PLDI 2007): every schedule without a preemption, then
// every one with at most one, and so on. Most failures need very few. It works for any program.
#pragma once

#include "tools/runtime/explore/run.h"

namespace observe::explore {

// All zeroes is one that has not begun.
class BoundedSearch {
public:
    void restart();
    const Schedule& plan() const { return plan_; }
    Chooser chooser();
    void learn_from(const Run&);

    bool can_go_on() const { return !covered_.exhausted && !overflowed_; }

    // What the last whole pass showed.
    struct Covered {
        unsigned bounds; // no schedule is left that has fewer preemptions than this
        uint64_t schedules;
        bool in_part; // some were cut short
        bool exhausted;
    };
    const Covered& covered() const { return covered_; }

private:
    void note_options(const Choice&);
    void begin_pass();

    // For each decision of the plan, and for its end, the options that came next.
    struct Branch {
        unsigned next; // to be tried
        unsigned end;
    };
    static constexpr unsigned option_capacity = 256 * 1024;
    Decision options_[option_capacity];
    unsigned option_count_;
    Branch branches_[Schedule::capacity + 1];

    Schedule plan_;
    bool may_cost_more_; // than the plan does
    Covered covered_;
    Covered pass_;
    bool overflowed_;
};

} // namespace observe::explore
