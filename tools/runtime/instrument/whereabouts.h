// What the host needs in order to name memory that is no global variable.
#pragma once

#include "kernel/report/record.h"

namespace observe {

struct Whereabouts {
    enum Kind : uint8_t { elsewhere, heap, stack } kind;
    uintptr_t place; // where the block was allocated, or where the function is whose frame it is
    int32_t offset;  // from the start of the block, or from the frame pointer

    void add_to(Record&) const;
};

// Interrupts must be off for these two.
void note_allocation(uintptr_t start, size_t size, uintptr_t place);
Whereabouts whereabouts_of(uintptr_t address);

// The size that was asked for, or 0 if no block is known to start here.
size_t size_of_allocation(uintptr_t start);

} // namespace observe
