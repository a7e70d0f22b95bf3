// What a run of a search prints. Two runs have the same outcome if they print the same lines, in any order.
#pragma once

#include "machine.h"

namespace observe::explore {

struct Output {
    struct Text {
        static constexpr size_t capacity = 128 * 1024;
        char bytes[capacity + 1]; // the start of it
        size_t size;
        uint64_t line_hash; // of the unfinished line, or 0 if there is none
    } standard, error;
    uint64_t sum_of_lines;

    void clear();
    void add(machine::Stream, const char* bytes, size_t count);
    uint64_t outcome() const { return sum_of_lines + standard.line_hash + error.line_hash; }
};

// The running thread uses standard output. Whole lines can change places, but a part of one joins what
// follows.
void note_printing();

} // namespace observe::explore
