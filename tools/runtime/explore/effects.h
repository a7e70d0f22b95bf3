// What a step has done that other threads could notice. A step is all that happens between two choices.
//
// Steps whose effects do not conflict can change places, and nobody can tell (see reduction.h). So an effect
// that is left out here hides schedules from the search, while one too many only costs time.
#pragma once

#include "tools/runtime/explore/run.h"

namespace observe::explore {

// Whatever takes steps: a thread, or its store buffer. Each has a number below `most_agents`.
using Agents = uint32_t;
constexpr unsigned most_agents = 32;
unsigned agent_of(unsigned thread);
inline unsigned agent_of_buffer(unsigned thread) { return agent_of(thread) + 1; }

// The use of some memory, or of a lock or the like, which counts as writing to its first word.
struct Touch {
    uintptr_t address;
    size_t size;
    bool writes;
    bool was_closed; // before the step, a thread that wanted this object would have had to wait

    bool conflicts_with(const Touch& other) const {
        return (writes || other.writes) && address < other.address + other.size &&
               other.address < address + size;
    }
};

struct Effects {
    static constexpr unsigned capacity = 8;
    Touch touches[capacity];
    unsigned count;
    bool on_everything;
    Agents enables;   // it has made their next steps possible
    unsigned number;  // of the step in its run, from 1
    unsigned follows; // the number of a step of another agent's that it cannot come before, or 0

    void add(const Touch&);
    const Touch* touch_of(uintptr_t address) const;
    bool conflict_with(const Effects&, uintptr_t but_for = 0) const;
};

// Each adds to the present step's effects, if anybody wants to know them.
namespace effects {

// Objects that have no address. The first megabyte of memory is not the program's.
constexpr uintptr_t thread_numbers = 4; // which the next new thread gets
constexpr uintptr_t library_state = 8;  // files, random numbers, and all else that the C library keeps
constexpr uintptr_t printed_line = 12;  // the unfinished one
constexpr uintptr_t end_of(unsigned thread) { return 4096 + 4 * (thread % 4096); }

inline void touch(const Touch& touch) {
    if (run->effects)
        run->effects->add(touch);
}

inline void use(uintptr_t object, bool was_closed = false) { touch({object, 4, true, was_closed}); }

inline void touch_everything() {
    if (run->effects)
        run->effects->on_everything = true;
}

inline void enable(unsigned agent) {
    if (run->effects && agent < most_agents)
        run->effects->enables |= Agents{1} << agent;
}

inline void give_up() { run->irreducible = true; }

} // namespace effects
} // namespace observe::explore
