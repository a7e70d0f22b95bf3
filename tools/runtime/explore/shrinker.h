// Makes a schedule as simple as it can be, so that its story shows only what matters.
#pragma once

#include "tools/runtime/explore/trials.h"

namespace observe::explore {

// One that keeps the kernel's order at locks is simpler than any that does not. After that, fewer preemptions
// count, and then fewer decisions.
bool is_simpler(const Schedule&, const Schedule&);

// All zeroes is ready to begin.
class Shrinker {
public:
    // Starts from the trials' latest run, and keeps its status. If that is 0, keeps its outcome.
    void shrink(Trials&, const Run&, uint64_t effort_allowed);

    const Schedule& result() const { return best_; }

private:
    bool has_effort_left() const { return trials_->effort < last_effort_; }
    void leave_out_pieces();
    bool rewrite_decisions();
    bool plan_earlier_choice(unsigned index);
    void plan_without(unsigned start, unsigned end);
    bool plan_is_better();

    Trials* trials_;
    int status_;
    uint64_t outcome_;
    uint64_t effort_limit_; // of each run
    uint64_t last_effort_;
    Schedule best_;
    Schedule plan_;
    unsigned preemption_; // the index that plan_earlier_choice() is at
};

} // namespace observe::explore
