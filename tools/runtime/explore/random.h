// Random schedules, for the failures that need more preemptions than a systematic search can reach.
#pragma once

#include "tools/runtime/explore/run.h"

namespace observe::explore {

// Each schedule is made in one of several ways, because each way is good at another kind of failure.
class RandomChooser {
public:
    explicit RandomChooser(uint32_t seed) : state_(scramble(seed)) {}

    Chooser for_next_run();
    Chooser for_long_run(bool has_races);
    Chooser for_one_preemption();
    uint32_t below(uint32_t limit);

private:
    enum class Way : uint8_t {
        by_rank,  // PCT: threads get random ranks, and at a few moments the running one drops to the bottom
        rarely,   // a few preemptions, at any moments
        often,    // a toss of a coin at each moment
        early,    // the same, for the first few preemptions only
        at_place, // every thread is preempted at the same operation, as all the philosophers must be
        once,     // one thread is, and a thread of another kind may take over
        hold_at_place, // one thread, or some, are held back there until the others have done what they can
        hold_in_turn,  // each thread in its turn is held back from the start
        before_write,  // one thread is preempted at each of the first few racy writes
    };

    static constexpr unsigned rank_count = 1024;
    static constexpr unsigned most_places = 64;

    const Decision* choose(const Choice&);
    const Decision* choose_by_rank(const Choice&);
    const Decision* choose_at_place(const Choice&);
    const Decision* choose_to_hold(const Choice&);
    const Decision* choose_early(const Choice&);
    const Decision* choose_before_write(const Choice&);
    const Decision* any_of(const Choice&);
    const Decision* of_any_kind(const Choice&);
    void note_place(uintptr_t);
    bool is_one_of_a_few();
    int32_t& rank_of(unsigned thread);

    uint32_t state_;
    Way way_ = Way::by_rank;
    unsigned few_ = 0;
    unsigned left_ = 0; // preemptions or hold-ups
    unsigned odds_ = 0;
    unsigned detail_odds_ = 0;
    uintptr_t place_ = 0;
    unsigned arrivals_to_skip_ = 0; // at that place
    unsigned held_ = 0;             // the thread that is, or is to be, held back
    unsigned turn_ = 0;

    unsigned moments_ = 0;          // in this run so far
    unsigned expected_moments_ = 1; // as in the last run
    unsigned most_threads_ = 1;

    // A place that one thread comes to once is as likely to be chosen as any other.
    struct Place {
        uintptr_t address;
        unsigned arrivals; // in this run
        unsigned most_arrivals;
    } places_[most_places] = {};
    unsigned place_count_ = 0;

    int32_t ranks_[rank_count] = {}; // 0 for none yet
    int32_t lowest_rank_ = 0;
};

} // namespace observe::explore
