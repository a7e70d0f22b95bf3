// The compiler tells of a write before it is made, and not what is written. So the explorer looks at the
// memory then, and again at its next chance, to see whether the write changed anything.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace observe::explore::writes {

void expect(uintptr_t address, size_t size);
void settle();

// The first 8 bytes at most, or 0 if reading them would be a fault.
uint64_t value_at(uintptr_t address, size_t size);

} // namespace observe::explore::writes
