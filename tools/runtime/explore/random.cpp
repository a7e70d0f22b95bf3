#include "tools/runtime/explore/random.h"

namespace observe::explore {

uint32_t RandomChooser::below(uint32_t limit) { return scramble(state_ += 0x9e3779b9) % limit; }

Chooser RandomChooser::for_next_run() {
    way_ = Way(below(unsigned(Way::at_place) + 1));
    few_ = 1 + below(4);
    odds_ = 2U << below(5);
    place_ = sampled_place_;
    expected_moments_ = moments_ + 1;
    moments_ = 0;
    early_left_ = 4 * few_;
    lowest_rank_ = 0;
    for (unsigned thread = 0; way_ == Way::by_rank && thread < rank_count; ++thread)
        ranks_[thread] = 0;
    return {
        [](void* self, const Choice& choice) { return static_cast<RandomChooser*>(self)->choose(choice); },
        this};
}

// Such a run is dear, so it is made in the way that is likeliest to lose an update and leaves little to
// shrink.
Chooser RandomChooser::for_long_run() {
    Chooser chooser = for_next_run();
    way_ = Way::early;
    odds_ = 4;
    early_left_ = 6;
    return chooser;
}

const Decision* RandomChooser::choose(const Choice& choice) {
    if (choice.place && below(++moments_) == 0)
        sampled_place_ = choice.place;
    switch (way_) {
    case Way::by_rank:
        return choose_by_rank(choice);
    case Way::at_place:
        return choose_at_place(choice);
    case Way::early:
        if (early_left_ == 0 || below(odds_) != 0)
            return nullptr;
        --early_left_;
        return any_of(choice);
    default:
        if (!choice.place)
            return below(choice.option_count + 1) == 0 ? nullptr : any_of(choice);
        return (way_ == Way::often ? below(odds_) == 0 : is_one_of_a_few()) ? any_of(choice) : nullptr;
    }
}

const Decision* RandomChooser::choose_by_rank(const Choice& choice) {
    bool drops = choice.place && is_one_of_a_few();
    if (drops || choice.gives_way)
        rank_of(choice.thread) = --lowest_rank_;
    if (const Decision* other = drops ? any_of(choice) : nullptr; other && other->action != Action::run)
        return other;

    const Decision* best = nullptr;
    for (const Decision* option = choice.options; option != choice.options + choice.option_count; ++option)
        if (option->action == Action::run &&
            rank_of(option->target) > rank_of(best ? best->target : choice.usual))
            best = option;
    return best;
}

// The next thread in order of creation takes over, so that all of them come to the place in turn.
const Decision* RandomChooser::choose_at_place(const Choice& choice) {
    if (!choice.place || choice.place != place_)
        return nullptr;
    for (const Decision* option = choice.options; option != choice.options + choice.option_count; ++option)
        if (few_ > 1 && option->action == Action::run && option->target > choice.thread)
            return option;
    return any_of(choice);
}

const Decision* RandomChooser::any_of(const Choice& choice) {
    return choice.option_count > 0 ? &choice.options[below(choice.option_count)] : nullptr;
}

bool RandomChooser::is_one_of_a_few() { return below(expected_moments_) < few_; }

int32_t& RandomChooser::rank_of(unsigned thread) {
    int32_t& rank = ranks_[thread % rank_count];
    if (rank == 0)
        rank = int32_t(1 + below(INT32_MAX));
    return rank;
}

} // namespace observe::explore
