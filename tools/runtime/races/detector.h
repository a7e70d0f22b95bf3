// Finds data races: two accesses to the same memory, by different threads and not both reads or both atomic,
// of which neither happens before the other (see order.h). Interrupts must not intervene in any of this.
#pragma once

#include "tools/runtime/instrument/access.h"

namespace observe::races {

// Compares the running thread's access with the earlier ones, and remembers it. Returns whether another
// thread is known to have used that memory. Accesses with interrupts off are all under one lock, in effect.
bool check(const Access&, bool interrupts_were_on);

// The memory is to hold something new.
void forget(uintptr_t start, size_t size);

} // namespace observe::races
