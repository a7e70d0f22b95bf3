// The threads that could run but are not running: a queue for each priority, and a bitmap of the queues
// that are in use. Finding the most urgent thread takes the same few steps however many threads there are.
#pragma once

#include "kernel/thread_queue.h"

namespace kernel {

class ReadyQueue {
public:
    // The most urgent thread, or null.
    Thread* first() const { return levels_[top_].first(); }

    void add_to_tail(Thread& thread) { occupy(level_of(thread)).add_behind_equals(thread); }
    void add_to_head(Thread& thread) { occupy(level_of(thread)).add_ahead_of_equals(thread); }

    void remove(Thread& thread) {
        unsigned level = level_of(thread);
        levels_[level].remove(thread);
        if (levels_[level].empty()) {
            in_use_[level / word_bits] &= ~bit_of(level);
            top_ = highest_in_use();
        }
    }

private:
    using Level = ThreadQueue<&Thread::ready_link>;

    static constexpr unsigned level_count = int(Priority::reserved) - int(Priority::throttled) + 1;
    static constexpr unsigned word_bits = 32;
    static constexpr unsigned word_count = level_count / word_bits + 1;

    static unsigned level_of(const Thread& thread) {
        return int(thread.effective.priority) - int(Priority::throttled);
    }
    static uint32_t bit_of(unsigned level) { return uint32_t{1} << level % word_bits; }
    // 31 less the number of leading zeroes. Written with ^, it compiles to one instruction.
    static unsigned highest_bit(uint32_t word) { return (word_bits - 1) ^ __builtin_clz(word); }

    unsigned highest_in_use() const {
        for (unsigned word = top_ / word_bits + 1; word-- > 0;)
            if (in_use_[word])
                return word * word_bits + highest_bit(in_use_[word]);
        return 0;
    }

    Level& occupy(unsigned level) {
        in_use_[level / word_bits] |= bit_of(level);
        if (level > top_)
            top_ = level;
        return levels_[level];
    }

    Level levels_[level_count];
    uint32_t in_use_[word_count] = {};
    unsigned top_ = 0; // the highest level that is in use
};

} // namespace kernel
