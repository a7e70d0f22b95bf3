// One run of the program under the explorer's control: what it is to do, and what came of it.
//
// Every global variable, the explorer's too, is put back between the runs of a search. Only what is on the
// search's own stack lasts, and a run reaches that through `run`.
#pragma once

#include "machine.h"
#include "tools/runtime/explore/schedule.h"

namespace observe::explore {

// The places in the program whose accesses have been seen to race. Any other plain access is kept in order by
// the synchronisation around it, so switching threads there would show nothing new.
class RacyPlaces {
public:
    bool has(uintptr_t place) const { return bits_[place / 32 % words] >> place % 32 & 1; }
    unsigned count() const { return count_; }

    void add(uintptr_t place) {
        count_ += !has(place);
        bits_[place / 32 % words] |= 1U << place % 32;
    }

private:
    static constexpr unsigned words = 1
                                      << 15; // two places that share a bit only cost some needless schedules
    uint32_t bits_[words];
    unsigned count_;
};

// What the runs so far have learnt of the program.
struct Findings {
    RacyPlaces racy_places;
    bool real_time;        // it has real-time threads
    bool conditions;       // it waits on conditions
    bool detector_gave_up; // so every access counts as racy

    // Standard input can be read only once.
    static constexpr size_t input_capacity = 4 * 1024 * 1024;
    char input[input_capacity];
    size_t input_size;
    bool input_ended;
};

// A moment at which the schedule can go more than one way.
struct Choice {
    uintptr_t place; // of the operation that the thread is about to do, or 0 if it is giving up its turn
    bool gives_way;  // it could go on, but it yields, spins or has used up its slice
    unsigned thread; // the one that is running
    unsigned usual;  // the one that runs next if no option is taken
    const Decision* options;
    unsigned option_count;
};

// Returns one of the options, or null.
struct Chooser {
    const Decision* (*choose)(void* context, const Choice&);
    void* context;
};

struct Run {
    Findings& findings;
    const Schedule& plan;
    Schedule& taken; // the decisions that were carried out, planned or chosen
    Chooser chooser = {};
    bool searching = true;
    bool spurious = false; // whether the chooser is offered spurious wake-ups
    bool punctual = false; // whether it is denied the choice of holding time-shared threads up
    bool tells_story = false;
    uint64_t effort_limit = UINT64_MAX;

    uint64_t effort = 0;          // a measure of the host's time that is the same on every host
    uint64_t forgiven_effort = 0; // the part that does not count towards the limit
    int status = 0;
    bool cut_short = false;
};

extern Run* run;
inline bool searching() { return run && run->searching; }

// Whether this is the replay of a `t1` token, which must go as it did when the token was printed.
extern bool first_format;
inline bool replays_first_format() { return first_format; }

// A search's runs print nothing, unless this is set.
extern bool may_speak;

bool control_is_asked_for();

// For a search, this returns once for each run. Interrupts must be off.
void take_control_if_asked();

// From the search: runs the program from its start. Returns when the run has called end_run().
void perform(Run&);
[[noreturn]] void end_run(int status);

// Counts some effort, and ends the run if it has had its share.
void spend(unsigned effort);

// Ends the search or the replay, and tells the user why it cannot be done.
[[noreturn]] void refuse(const char* reason);

machine::Input remembered_input(machine::Input (*poll)());

} // namespace observe::explore
