// A copy of memory from just before the first thread starts, so that a schedule need not cost a boot.
//
// The CPU marks each page that is written as dirty, and each page table that is used as accessed. Restoring
// looks at those marks, and puts back only what a run has changed (Intel SDM volume 3, section 4.8).
#pragma once

#include "machine.h"

namespace observe::explore {

// All zeroes is a snapshot that has not been taken. Interrupts must be off.
class Snapshot {
public:
    void reserve_room();

    // The range is left out, and must contain this object and the caller's stack.
    void take(const void* lasting, size_t lasting_size);
    void restore();

private:
    bool is_left_out(uintptr_t page) const;

    uintptr_t lasting_start_, lasting_end_;
    const uint32_t** copies_; // by page number; null for a page of zeroes
    char* room_;
    char* room_end_;
};

// As machine::set_guarded, but it keeps the pages' marks, and restoring undoes it.
void set_guarded_until_restored(const void* start, size_t size, bool guarded);

} // namespace observe::explore
