// A schedule is a list of departures from one plain way of running the program (see choices.h).
//
// It names a moment by counting a thread's own operations. So it holds no address and no time, and leaving
// one decision out does not shift those of the other threads.
#pragma once

#include <stdint.h>

namespace observe::explore {

// Tokens hold these numbers.
enum class Action : uint8_t {
    run,      // the target runs next; with no target, whichever thread is at the head of the level
    expire,   // time passes until the target's sleep or timed wait ends; with no target, until the next alarm
    spurious, // the target wakes from its wait on a condition, for no reason
};

struct Decision {
    unsigned thread; // the one that is running
    uint32_t
        position; // four for each of its operations so far, and one for each turn that it has given up since
    unsigned target;
    Action action;
    bool preempts; // as opposed to choosing who is next when a thread cannot go on
};

struct Schedule {
    static constexpr unsigned capacity = 4096;
    unsigned count;
    Decision decisions[capacity];

    bool full() const { return count == capacity; }
    void add(const Decision& decision) { decisions[count++] = decision; }
    const Decision* begin() const { return decisions; }
    const Decision* end() const { return decisions + count; }

    void copy_from(const Schedule& other) {
        count = 0;
        for (const Decision& decision : other)
            add(decision);
    }
};

// The finaliser of MurmurHash3, which makes neighbouring numbers unrelated.
constexpr uint32_t scramble(uint32_t bits) {
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    return bits ^ (bits >> 16);
}

} // namespace observe::explore
