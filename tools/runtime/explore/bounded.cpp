#include "tools/runtime/explore/bounded.h"

namespace observe::explore {

void BoundedSearch::restart() {
    covered_ = {};
    overflowed_ = false;
    begin_pass();
}

void BoundedSearch::begin_pass() {
    pass_ = {covered_.bounds + 1, 0, false, true};
    plan_.count = option_count_ = 0;
}

Chooser BoundedSearch::chooser() {
    may_cost_more_ = plan_.cost() < covered_.bounds;
    branches_[plan_.count].next = option_count_;
    auto note = [](void* self, const Choice& choice) -> const Decision* {
        static_cast<BoundedSearch*>(self)->note_options(choice);
        return nullptr;
    };
    return {note, this, false, false};
}

void BoundedSearch::note_options(const Choice& choice) {
    if (run->taken.count < plan_.count)
        return;
    for (const Decision& option : choice) {
        if (option.costs && !may_cost_more_)
            pass_.exhausted = false;
        else if (option_count_ == option_capacity)
            overflowed_ = true;
        else
            options_[option_count_++] = option;
    }
}

void BoundedSearch::learn_from(const Run& finished) {
    ++pass_.schedules;
    pass_.in_part |= finished.cut_short;
    overflowed_ |= plan_.full();
    if (overflowed_)
        return;
    branches_[plan_.count].end = option_count_;
    while (branches_[plan_.count].next == branches_[plan_.count].end) {
        if (plan_.count == 0) {
            covered_ = pass_;
            return begin_pass();
        }
        option_count_ = branches_[--plan_.count].end;
    }
    plan_.add(options_[branches_[plan_.count].next++]);
}

} // namespace observe::explore
