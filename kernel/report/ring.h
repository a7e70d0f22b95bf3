// The checked build keeps its most recent events in a ring. The host reads it from memory when the run is
// over, so looking at a run does not change it.
#pragma once

#include "kernel/critical_section.h"

namespace observe::ring {

extern uint64_t count; // of all events so far

void initialise();

// Tells the host where the ring is, and how many events there have been.
void describe(const kernel::CriticalSection&);

// After a report that the run outlasts. The host is reading the ring, and later events would write over it.
void await_reader(const kernel::CriticalSection&);

} // namespace observe::ring
