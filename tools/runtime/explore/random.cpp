#include "tools/runtime/explore/random.h"

#include "tools/runtime/explore/threads.h"

namespace observe::explore {
namespace {

constexpr unsigned crowd = 16;

// The rest of the run goes the plain way, and faster for not asking.
const Decision* as_last(const Decision* decision) {
    if (decision)
        run->chooser.choose = nullptr;
    return decision;
}

} // namespace

uint32_t RandomChooser::below(uint32_t limit) { return scramble(state_ += 0x9e3779b9) % limit; }

Chooser RandomChooser::for_next_run() {
    // Among many threads, a preemption at any moment is seldom the one that matters.
    unsigned first = most_threads_ >= crowd && below(2) == 0 ? unsigned(Way::once) : 0;
    unsigned last = unsigned(most_threads_ >= crowd || below(4) == 0 ? Way::hold_in_turn : Way::at_place);
    way_ = Way(first + below(last + 1 - first));
    few_ = 1 + below(4);
    odds_ = 2U << below(5);
    detail_odds_ = 1U << below(4);
    left_ = 4 * few_;
    held_ = way_ == Way::hold_in_turn ? 1 + turn_++ % most_threads_ : 0;
    if (place_count_ > 0) {
        const Place& place = places_[below(place_count_)];
        place_ = place.address;
        arrivals_to_skip_ = below(2) == 0 ? 0 : below(place.most_arrivals);
    }
    for (unsigned index = 0; index < place_count_; ++index)
        places_[index].arrivals = 0;
    expected_moments_ = moments_ + 1 > expected_moments_ / 2 ? moments_ + 1 : expected_moments_ / 2;
    moments_ = 0;
    lowest_rank_ = 0;
    for (unsigned thread = 0; way_ == Way::by_rank && thread < rank_count; ++thread)
        ranks_[thread] = 0;
    return {
        [](void* self, const Choice& choice) { return static_cast<RandomChooser*>(self)->choose(choice); },
        this, false, way_ >= Way::hold_at_place};
}

// Such a run is dear, so it is made in the way that is likeliest to lose an update and leaves little to
// shrink.
Chooser RandomChooser::for_long_run(bool has_races) {
    Chooser chooser = for_next_run();
    chooser.holds_back = false;
    way_ = has_races ? Way::before_write : Way::early;
    odds_ = 5;
    left_ = has_races ? 3 : 12;
    place_count_ = 0;
    return chooser;
}

Chooser RandomChooser::for_one_preemption() {
    Chooser chooser = for_next_run();
    chooser.holds_back = true;
    way_ = Way::once;
    return chooser;
}

const Decision* RandomChooser::choose(const Choice& choice) {
    if (choice.kind == Choice::detail)
        return way_ != Way::once && below(detail_odds_) == 0 ? any_of(choice) : nullptr;
    most_threads_ = choice.thread > most_threads_ ? choice.thread : most_threads_;
    if (choice.place)
        note_place(choice.place);
    switch (way_) {
    case Way::by_rank:
        return choose_by_rank(choice);
    case Way::early:
        return choose_early(choice);
    case Way::before_write:
        return choose_before_write(choice);
    case Way::at_place:
        return choose_at_place(choice);
    case Way::once:
        return choice.place && choice.place == place_ && arrivals_to_skip_-- == 0
                   ? as_last(of_any_kind(choice))
                   : nullptr;
    case Way::hold_at_place:
    case Way::hold_in_turn:
        return choose_to_hold(choice);
    default:
        if (!choice.place)
            return below(choice.option_count + 1) == 0 ? nullptr : any_of(choice);
        return (way_ == Way::often ? below(odds_) == 0 : is_one_of_a_few()) ? any_of(choice) : nullptr;
    }
}

const Decision* RandomChooser::choose_early(const Choice& choice) {
    if (below(odds_) != 0)
        return nullptr;
    return --left_ == 0 ? as_last(any_of(choice)) : any_of(choice);
}

const Decision* RandomChooser::choose_before_write(const Choice& choice) {
    constexpr unsigned most_moments = 1000;
    if (moments_ > most_moments)
        run->chooser.choose = nullptr;
    bool is_new_place = choice.place && places_[place_count_ - 1].address == choice.place &&
                        places_[place_count_ - 1].arrivals == 1;
    if (!is_new_place || running->operation.name || !running->operation.writes)
        return nullptr;
    return --left_ == 0 ? as_last(any_of(choice)) : any_of(choice);
}

const Decision* RandomChooser::choose_by_rank(const Choice& choice) {
    bool drops = choice.place && is_one_of_a_few();
    if (drops || choice.kind == Choice::slice || choice.kind == Choice::spin)
        rank_of(choice.thread) = --lowest_rank_;
    if (const Decision* other = drops ? any_of(choice) : nullptr; other && other->action != Action::run)
        return other;

    const Decision* best = nullptr;
    for (const Decision& option : choice)
        if ((option.action == Action::run || option.action == Action::overtake) &&
            rank_of(option.target) > rank_of(best ? best->target : choice.usual))
            best = &option;
    return best;
}

// The next thread in order of creation takes over, so that all of them come to the place in turn. One that
// has yet to get there goes before one that is there already.
const Decision* RandomChooser::choose_at_place(const Choice& choice) {
    bool is_there = choice.place && choice.place == place_;
    if (few_ == 1)
        return is_there ? any_of(choice) : nullptr;
    auto has_arrived = [&](unsigned number) {
        const kernel::Thread* thread = thread_numbered(number);
        return thread && controlled[*thread].operation.place == place_;
    };
    if (!is_there && (few_ == 2 || choice.kind != Choice::departure || !has_arrived(choice.usual)))
        return nullptr;
    for (const Decision& option : choice)
        if (few_ == 2 ? option.action == Action::run && option.target > choice.thread
                      : !has_arrived(option.target))
            return &option;
    return is_there ? any_of(choice) : nullptr;
}

const Decision* RandomChooser::choose_to_hold(const Choice& choice) {
    // When all the others sleep, it is held up some more.
    if (choice.kind == Choice::departure && choice.usual == held_ && left_ > 0)
        for (const Decision& option : choice)
            if (option.action == Action::expire && left_-- > 0)
                return &option;
    if (!choice.place)
        return nullptr;
    bool holds = way_ == Way::hold_in_turn
                     ? choice.thread == held_ && few_ > 0
                     : choice.place == place_ && (few_ > 2 ? below(2) == 0 : arrivals_to_skip_-- == 0);
    const Decision* decision = holds ? choice.find(Action::hold_back, 0) : nullptr;
    if (decision) {
        held_ = choice.thread;
        few_ = way_ == Way::hold_in_turn ? 0 : few_;
    }
    return decision;
}

const Decision* RandomChooser::any_of(const Choice& choice) {
    return &choice.options[below(choice.option_count)];
}

// One reader among a hundred writers is as likely to be chosen as a writer.
const Decision* RandomChooser::of_any_kind(const Choice& choice) {
    const Decision* chosen = nullptr;
    const void* last_function = nullptr;
    unsigned kinds = 0;
    for (const Decision& option : choice) {
        const kernel::Thread* thread = thread_numbered(option.target);
        const void* function = thread ? thread->function : nullptr;
        if ((!function || function != last_function) && below(++kinds) == 0)
            chosen = &option;
        last_function = function;
    }
    return below(4) == 0 ? any_of(choice) : chosen;
}

void RandomChooser::note_place(uintptr_t address) {
    ++moments_;
    Place* place = places_;
    while (place != places_ + place_count_ && place->address != address)
        ++place;
    if (place == places_ + place_count_) {
        place = place_count_ < most_places ? &places_[place_count_++] : &places_[below(most_places)];
        *place = {address, 0, 0};
    }
    if (++place->arrivals > place->most_arrivals)
        place->most_arrivals = place->arrivals;
}

bool RandomChooser::is_one_of_a_few() { return below(expected_moments_) < few_; }

int32_t& RandomChooser::rank_of(unsigned thread) {
    int32_t& rank = ranks_[thread % rank_count];
    if (rank == 0)
        rank = int32_t(1 + below(INT32_MAX));
    return rank;
}

} // namespace observe::explore
