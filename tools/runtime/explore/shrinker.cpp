#include "tools/runtime/explore/shrinker.h"

namespace observe::explore {

bool is_simpler(const Schedule& a, const Schedule& b) {
    if ((a.unfairness() > 0) != (b.unfairness() > 0))
        return b.unfairness() > 0;
    return a.cost() != b.cost() ? a.cost() < b.cost() : a.count < b.count;
}

void Shrinker::shrink(Trials& trials, const Run& run, uint64_t effort_allowed) {
    trials_ = &trials;
    status_ = run.status;
    outcome_ = trials.output().outcome();
    effort_limit_ = run.effort_limit;
    last_effort_ = trials.effort + effort_allowed;
    best_.copy_from(trials.taken());

    // A schedule that preempts all the time has often done its harm in the first few.
    for (unsigned kept = 2; kept < best_.count / 2 && has_effort_left(); kept *= 4) {
        plan_without(kept, best_.count);
        plan_is_better();
    }
    do
        leave_out_pieces();
    while (rewrite_decisions());
}

// Leaves out halves, then quarters, and so on down to single decisions, until none can go.
void Shrinker::leave_out_pieces() {
    for (unsigned length = (best_.count + 1) / 2; length > 0 && has_effort_left();) {
        bool shrank = false;
        for (unsigned end = best_.count; end > 0 && has_effort_left();) {
            unsigned start = end > length ? end - length : 0;
            plan_without(start, end);
            shrank |= plan_is_better();
            end = start < best_.count ? start : best_.count;
        }
        if (length > 1 || !shrank)
            length /= 2;
    }
}

// Some preemptions cannot be left out, but can be done without.
bool Shrinker::rewrite_decisions() {
    bool improved = false;
    for (unsigned index = 0; index < best_.count && has_effort_left(); ++index) {
        // A thread that is preempted just before it would block can block, and the same thread go next.
        if (Decision decision = best_.decisions[index]; decision.preempts()) {
            plan_without(0, 0);
            plan_.decisions[index].position = position::advanced(decision.position, position::of_turn_end);
            improved |= plan_is_better();
        }
        if (index < best_.count && best_.decisions[index].preempts() && plan_earlier_choice(index))
            improved |= plan_is_better();
        // If A gives way to B, and B to C, then A may give way to C. So too for a longer chain.
        for (unsigned length = 1; length <= 3 && index + length < best_.count && has_effort_left();) {
            Decision later = best_.decisions[index + length];
            if (later.action > Action::expire || best_.decisions[index].action > Action::hold_back)
                break;
            plan_without(index + 1, index + length + 1);
            plan_.decisions[index].action = later.action;
            plan_.decisions[index].target = later.target;
            bool merged = plan_is_better();
            improved |= merged;
            length = merged ? 1 : length + 1;
        }
    }
    return improved;
}

// A thread that is preempted before it has done anything need not have been next. This looks for the last
// moment before a preemption at which its target could have been chosen for nothing.
bool Shrinker::plan_earlier_choice(unsigned index) {
    plan_without(0, 0);
    preemption_ = index;
    auto note = [](void* context, const Choice& choice) -> const Decision* {
        auto& self = *static_cast<Shrinker*>(context);
        Decision& planned = self.plan_.decisions[self.preemption_];
        const Decision* option = choice.find(Action::run, planned.target);
        if (run->taken.count == self.preemption_ && option && !option->costs)
            planned = *option;
        return nullptr;
    };
    Run look = trials_->prepare(best_, effort_limit_);
    look.chooser = {note, this, false, false};
    trials_->carry_out(look);
    return !plan_.decisions[index].costs;
}

// Each run finds its own suspects.
void Shrinker::plan_without(unsigned start, unsigned end) {
    plan_.count = 0;
    for (unsigned index = 0; index < best_.count; ++index)
        if ((index < start || index >= end) && best_.decisions[index].action != Action::stuck)
            plan_.add(best_.decisions[index]);
}

bool Shrinker::plan_is_better() {
    Run run = trials_->replay(plan_, effort_limit_);
    bool is_about_output = status_ == 0 || status_ == status_other_output;
    bool alike = run.status == status_ &&
                 (!is_about_output || (run.ended() && trials_->output().outcome() == outcome_));
    if (!alike || !is_simpler(trials_->taken(), best_))
        return false;
    best_.copy_from(trials_->taken());
    return true;
}

} // namespace observe::explore
