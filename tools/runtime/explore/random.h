// Random schedules, for the failures that need more preemptions than a systematic search can reach.
#pragma once

#include "tools/runtime/explore/run.h"

namespace observe::explore {

// Each schedule is made in one of several ways, because each way is good at another kind of failure.
class RandomChooser {
public:
    explicit RandomChooser(uint32_t seed) : state_(scramble(seed)) {}

    Chooser for_next_run();
    Chooser for_long_run();
    uint32_t below(uint32_t limit);

private:
    enum class Way : uint8_t {
        by_rank,  // PCT: threads get random ranks, and at a few moments the running one drops to the bottom
        rarely,   // a few preemptions, at any moments
        often,    // a toss of a coin at each moment
        early,    // the same, for the first few preemptions only
        at_place, // every thread is preempted at the same operation, as all the philosophers must be
    };

    static constexpr unsigned rank_count = 1024;

    const Decision* choose(const Choice&);
    const Decision* choose_by_rank(const Choice&);
    const Decision* choose_at_place(const Choice&);
    const Decision* any_of(const Choice&);
    bool is_one_of_a_few();
    int32_t& rank_of(unsigned thread);

    uint32_t state_;
    Way way_ = Way::by_rank;
    unsigned few_ = 0;
    unsigned early_left_ = 0;
    unsigned odds_ = 0;
    uintptr_t place_ = 0;

    unsigned moments_ = 0;          // in this run so far
    unsigned expected_moments_ = 1; // as in the last run
    uintptr_t sampled_place_ = 0;   // that of a random one of them

    int32_t ranks_[rank_count] = {}; // 0 for none yet
    int32_t lowest_rank_ = 0;
};

} // namespace observe::explore
