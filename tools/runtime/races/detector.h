// Finds data races: two accesses to the same memory, by different threads and not both reads or both atomic,
// of which neither happens before the other (see order.h). Interrupts must not intervene in any of this.
#pragma once

#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/report.h"

namespace observe::races {

// Compares the running thread's access with the earlier ones, and remembers it. Returns whether another
// thread is known to have used that memory. Accesses with interrupts off are all under one lock, in effect.
bool check(const Access&, bool interrupts_were_on);

// The running thread puts an end to this memory, which may be large. Calls `found` for each earlier access to
// it that might as well have come after that.
void check_ending(uintptr_t start, size_t size, uintptr_t place,
                  void (*found)(uintptr_t address, const Side& earlier, const Side& ending));

// The memory is to hold something new.
void forget(uintptr_t start, size_t size);

} // namespace observe::races
