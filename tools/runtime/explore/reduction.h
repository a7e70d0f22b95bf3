// A systematic search that tries only one of the schedules that differ in the order of independent steps.
//
// It is source-set dynamic partial-order reduction (Abdulla, Aronis, Jonsson and Sagonas, POPL 2014), with
// sleep sets. After each step it looks back for earlier steps that conflict with it and might have come
// later. For each, it makes a note to try the other order. docs/maintainers/explorer.md has the reasoning.
#pragma once

#include "tools/runtime/explore/effects.h"

namespace observe::explore {

// All zeroes is one that has not begun.
class Reduction {
public:
    enum class State : uint8_t { searching, complete, unable };

    void restart();
    void prepare(Run&);
    void learn_from(Run&);

    State state() const { return state_; }

private:
    // For each agent, the number of its latest step that has happened before.
    struct Clock {
        uint16_t steps[most_agents];
    };

    // A choice on the present path, and the step that was taken there.
    struct Node {
        Agents enabled;
        Agents wanted;                  // to be tried here
        Agents asleep;                  // to try one of these would only repeat a schedule
        uint16_t slept_at[most_agents]; // the node at which each of those was tried
        Effects tried[most_agents];     // what each did here, in all of its variants

        uint8_t agent;
        uint8_t variant, variant_count; // the ways in which the agent's step can go
        uintptr_t guard;                // the step could not be taken while this object was closed
        bool is_alone;                  // there is only one thread
        Effects effects;
        Clock clock;
    };

    // What the options of a choice come to.
    struct Offer {
        Agents enabled;
        Agents certain; // those that would take a step even if nothing were spurious
        Agents ready;   // those that need no time to pass
        Agents held;    // those that could run, but only to wait
    };

    const Decision* choose(const Choice&);
    const Decision* choose_detail(const Choice&);
    const Decision* option_for(const Choice&, Node&);
    Offer survey(const Choice&);
    bool open_node(const Choice&, const Offer&);
    void close_step(Agents enabled_next);
    void find_races(unsigned index);
    void examine_held(Agents held);
    Clock clock_before(unsigned agent, unsigned end) const;
    void race_for_guard(unsigned agent, uintptr_t guard, const Clock& before, const Clock& with,
                        unsigned end);
    void reverse(unsigned earlier, unsigned agent, const Clock&, unsigned end);
    void join(Clock&, const Clock&) const;
    bool backtrack();

    static constexpr unsigned most_nodes = 2048;
    State state_;
    Run* run_;
    unsigned agent_count_;
    unsigned depth_;  // how many nodes this run has passed
    unsigned known_;  // how many it is to pass as an earlier run did, but for a new step at the last
    Agents examined_; // held agents whose waits have been looked at
    bool has_detail_; // the present step has had a choice of its own
    Effects step_;
    Node nodes_[most_nodes];
};

} // namespace observe::explore
