// Runs the program for a search, and judges what one run alone cannot: circles of waits, and other output.
#pragma once

#include "tools/runtime/explore/output.h"
#include "tools/runtime/explore/progress.h"
#include "tools/runtime/explore/run.h"

namespace observe::explore {

// All zeroes is ready to begin. What it says of a run holds until the next.
class Trials {
public:
    void begin(Findings&);

    // A run to fill in, and then to carry out.
    Run prepare(const Schedule& plan, uint64_t effort_limit);
    void carry_out(Run&);
    Run replay(const Schedule& plan, uint64_t effort_limit);

    // From now on, a run that ends with another outcome than the last one's is a failure.
    void expect_this_output();

    const Schedule& taken() const { return taken_; }
    const Output& output() const { return output_; }
    const Sighting& sighting() const { return sighting_; }
    const Schedule& plain() const { return plain_; }

    Rules rules;
    uint64_t effort; // of all the runs so far

private:
    void suppose(const Run&);
    bool convicts_suspects(const Run&);

    Findings* findings_;
    Schedule plain_; // always empty
    Schedule taken_;
    Schedule suspects_;
    Schedule probe_plan_, probe_taken_;
    Output output_;
    Sighting sighting_;
    bool expects_output_;
    uint64_t expected_outcome_;
};

} // namespace observe::explore
