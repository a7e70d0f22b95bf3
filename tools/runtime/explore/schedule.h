// A schedule is a list of departures from one plain way of running the program (see choices.h).
//
// It names a moment by counting a thread's own operations. So it holds no address and no time, and leaving
// one decision out does not shift those of the other threads.
#pragma once

#include "kernel/report/record.h"

namespace observe::explore {

// Tokens hold these numbers. A `t1` token has only the first three.
enum class Action : uint8_t {
    run,      // the target runs next; with no target, whichever thread is at the head of the level
    expire,   // time passes until the target's sleep or timed wait ends; with no target, until the next alarm
    spurious, // the target wakes from its wait on a condition, for no reason
    hold_back,     // the running thread lets all of its equals go first
    overtake,      // the target runs next, and takes the mutex or the unit that was meant for another
    wake,          // the signal goes to the target, which is not the first waiter
    fail_exchange, // a weak compare-exchange fails for no reason
    delay_store,   // the store waits in the thread's store buffer
    flush_store,   // the oldest store in the target's buffer reaches memory
    stuck,         // no choice, but a verdict: from here on the thread waits in a circle (see circles.h)
};

// A moment in a thread's life. The upper half counts its calls of the thread library. The lower half has
// sixteen for each operation since the last of those, and the last four bits tell apart the choices that come
// with one operation. So a decision at a call holds even if a compiler makes other accesses between the
// calls.
//
// In a `t1` token it is four for each operation, and one for each turn that the thread has given up since.
using Position = uint64_t;

namespace position {
constexpr Position per_operation = 16;
constexpr Position of_detail = 8;    // how the operation turns out
constexpr Position of_turn_end = 10; // who is next, when the thread blocks or gives way

constexpr Position start_of_operation(Position now) { return now - now % per_operation; }
constexpr Position next_operation(Position now) { return start_of_operation(now) + per_operation; }
constexpr Position next_call(Position now) { return (now | UINT32_MAX) + 1; }

constexpr Position advanced(Position now, Position part) {
    return now % per_operation < part ? start_of_operation(now) + part : now + 1;
}
} // namespace position

struct Decision {
    unsigned thread; // the one that is running
    Position position;
    unsigned target;
    Action action;
    bool costs; // a search counts it against its bound: all do, but a free choice of who is next

    bool preempts() const {
        bool ends_turn = position % position::per_operation >= position::of_turn_end;
        return costs &&
               (action == Action::run || (!ends_turn && action <= Action::overtake && target != thread));
    }
    bool is_unfair() const { return action == Action::overtake || action == Action::wake; }
};

struct Schedule {
    static constexpr unsigned capacity = 4096;
    unsigned count;
    Decision decisions[capacity];

    bool full() const { return count == capacity; }
    void add(const Decision& decision) { decisions[count++] = decision; }
    const Decision* begin() const { return decisions; }
    const Decision* end() const { return decisions + count; }

    void copy_from(const Schedule& other, unsigned most = capacity) {
        for (count = 0; count < other.count && count < most; ++count)
            decisions[count] = other.decisions[count];
    }

    template <class Test> unsigned count_if(Test test) const {
        unsigned found = 0;
        for (const Decision& decision : *this)
            found += test(decision);
        return found;
    }
    unsigned cost() const {
        return count_if([](const Decision& decision) { return decision.costs; });
    }
    unsigned unfairness() const {
        return count_if([](const Decision& decision) { return decision.is_unfair(); });
    }

    void add_to(Record& record) const {
        record.number("preemptions", count_if([](const Decision& decision) { return decision.preempts(); }));
        for (const Decision& decision : *this)
            record.number("thread", decision.thread)
                .number("position", decision.position)
                .number("target", decision.target)
                .number("action", unsigned(decision.action));
    }
};

// The finaliser of MurmurHash3, which makes neighbouring numbers unrelated.
constexpr uint32_t scramble(uint32_t bits) {
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    return bits ^ (bits >> 16);
}

} // namespace observe::explore
