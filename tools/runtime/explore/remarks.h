// What a search tells the host of runs that did not fail: the outcomes, and any starvation or livelock.
#pragma once

#include "tools/runtime/explore/shrinker.h"

namespace observe::explore {

// All zeroes is ready to begin.
class Remarks {
public:
    // For the trials' latest run. It may make further runs.
    void consider(Trials&, const Run&);

    // How many schedules have had each outcome.
    void add_counts_to(Record&) const;

private:
    void count_outcome(Trials&, const Run&);
    void confirm_sighting(Trials&);
    void tell_sighting(const Sighting&, bool lasts);

    static constexpr unsigned most_outcomes = 512;
    struct Outcome {
        uint64_t hash;
        uint64_t schedules;
    } outcomes_[most_outcomes];
    unsigned outcome_count_;
    bool has_more_outcomes_;
    size_t text_sent_;

    unsigned sightings_[Sighting::livelock + 1]; // of each kind
    bool told_[Sighting::livelock + 1];
    Schedule sighted_, start_;
    Shrinker shrinker_;
};

} // namespace observe::explore
