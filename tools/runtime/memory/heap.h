// malloc and free, while memory is checked. A block gets a forbidden zone on each side, and a freed one is
// forbidden as a whole and kept in quarantine for a while, so that a stale pointer does not find it reused.
//
//     [ slack | Block | what was asked for | zone ]
#pragma once

#include "kernel/report/record.h"

namespace observe::memory::heap {

// Adds the block that an address is in or beside, and its history. False if there is none.
bool describe(Record&, uintptr_t address);

// pthread_create has made a stack of the memory that starts here, which need not be a block.
void note_stack(uintptr_t start);

// Whether the address is in a block that is in use, other than a stack that pthread_create made.
bool holds_data_at(uintptr_t address);

} // namespace observe::memory::heap
