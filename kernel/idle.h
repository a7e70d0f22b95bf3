// What the CPU does when no thread of the program is ready.
#pragma once

#include "kernel/critical_section.h"

namespace kernel {

// The idle thread calls this once it has started another. It never blocks, so there is always a thread to
// switch to.
[[noreturn]] void idle(const CriticalSection&);

} // namespace kernel
