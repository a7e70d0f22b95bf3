// Under -fsanitize=address, a function keeps those of its variables that a pointer can reach in a frame of
// their own, away from the stack, with forbidden zones between them. As it returns it forbids the whole
// frame. Frames are handed out in rotation, so a dead one stays forbidden for thousands of calls.
#pragma once

#include "kernel/report/record.h"
#include "kernel/thread.h"

namespace observe::memory::frames {

void initialise();

// For a thread that ends in the middle of its functions.
void abandon_all(const kernel::Thread&);

// Lifts the marks of the caller's own stack, whose functions may be about to be left by a jump.
void clear_stack();

// The number of the thread whose function made the frame at this address, or 0.
uint32_t owner_at(uintptr_t address);

// Adds the function whose variables lie at this address, if any do.
void describe(Record&, uintptr_t address);

} // namespace observe::memory::frames
