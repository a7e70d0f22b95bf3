// For each thread, how much of its history is known to have happened already. All zeroes knows nothing.
#pragma once

#include "tools/runtime/instrument/arena.h"

namespace observe::races {

class VectorClock {
public:
    static constexpr unsigned most_slots = arena::largest_reusable / sizeof(uint32_t);

    uint32_t operator[](unsigned slot) const { return slot < size_ ? times_[slot] : 0; }

    void set(unsigned slot, uint32_t time) {
        make_room(slot + 1);
        times_[slot] = time;
    }

    void learn_from(const VectorClock& other) {
        make_room(other.size_);
        for (unsigned slot = 0; slot < other.size_; ++slot)
            if (other.times_[slot] > times_[slot])
                times_[slot] = other.times_[slot];
    }

    void clear() {
        if (times_)
            arena::release(times_, size_ * sizeof *times_);
        *this = {};
    }

private:
    void make_room(unsigned slots) {
        if (slots <= size_)
            return;
        VectorClock larger;
        for (larger.size_ = 4; larger.size_ < slots;)
            larger.size_ *= 2;
        larger.times_ = static_cast<uint32_t*>(arena::allocate(larger.size_ * sizeof *times_));
        for (unsigned slot = 0; slot < size_; ++slot)
            larger.times_[slot] = times_[slot];
        clear();
        *this = larger;
    }

    uint32_t* times_ = nullptr;
    unsigned size_ = 0;
};

} // namespace observe::races
