// One run of the program under the explorer's control: what it is to do, and what came of it.
//
// Every global variable, the explorer's too, is put back between the runs of a search. Only the search's own
// memory lasts, and a run reaches that through `run`.
#pragma once

#include "machine.h"
#include "tools/runtime/explore/findings.h"

namespace observe::explore {

struct Effects;
struct Output;
struct Sighting;

// A moment at which the schedule can go more than one way.
struct Choice {
    enum Kind : uint8_t {
        operation, // the running thread is about to do one
        detail,    // the operation can turn out in several ways, and no other thread runs
        slice,     // it yields, or has used up its slice
        spin,      // it has nothing to do but to go round its loop again
        departure, // it blocks or ends
    } kind;
    uintptr_t place; // of the operation, for that kind only
    unsigned thread; // the one that is running
    unsigned usual;  // the one that runs next if no option is taken; 0 if none is ready
    const Decision* options;
    unsigned option_count;

    const Decision* begin() const { return options; }
    const Decision* end() const { return options + option_count; }

    const Decision* find(Action action, unsigned target) const {
        for (const Decision& option : *this)
            if (option.action == action && option.target == target)
                return &option;
        return nullptr;
    }
};

// Returns one of the options, or null.
struct Chooser {
    const Decision* (*choose)(void* context, const Choice&);
    void* context;
    bool sees_all;   // it is asked even if there is only one way, and the usual way is among its options
    bool holds_back; // it is offered Action::hold_back, which only abbreviates other decisions
};

// What a chooser is offered. A planned decision is carried out regardless.
struct Rules {
    bool spurious; // wake-ups from conditions, and failures of a weak compare-exchange
    bool punctual; // time-shared threads are not held up
    bool fair;     // waiters are served in the kernel's order

    static Rules from_parameters();
};

// The statuses of failures that a program's own status cannot show.
constexpr int status_deadlock = 123;
constexpr int status_misuse = 256;
constexpr int status_other_output = 257;

struct Run {
    Findings& findings;
    const Schedule& plan;
    Schedule& taken; // the decisions that were carried out, planned or chosen
    Chooser chooser = {};
    Rules rules = {};
    uint64_t effort_limit = UINT64_MAX;
    bool searching = true;
    bool learns_sharing = false; // for the story that the next run will tell
    bool tells_story = false;
    bool switches_anywhere = false; // and not only at accesses that have been seen to race
    bool probes = false;            // whether the threads that the plan calls stuck really are
    bool supposes = false;          // that semaphores are posted which nobody posts (see circles.h)

    // Where to note these, if they are wanted.
    Effects* effects = nullptr; // of the present step
    Output* output = nullptr;
    Schedule* suspects = nullptr; // the threads that seem to wait in a circle
    Sighting* sighting = nullptr; // of starvation or livelock

    uint64_t effort = 0;          // a measure of the host's time that is the same on every host
    uint64_t forgiven_effort = 0; // the part that does not count towards the limit
    int status = 0;
    bool cut_short = false;
    bool abandoned = false; // its chooser has ended it, as it could only repeat another
    bool asks_to_suppose = false;
    bool irreducible = false; // something happened that Effects cannot describe

    bool ended() const { return !cut_short && !abandoned; }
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

// Reads the next of a boot parameter's numbers, which have commas between them.
uint64_t next_number(const char*& text);

machine::Input remembered_input(machine::Input (*poll)());

} // namespace observe::explore
