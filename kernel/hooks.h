// Where MaRTE's extensions meet the core, besides server.h. Each hook is null until a program uses its
// extension, so a first reading can skip them. They are called with interrupts off, and do not reschedule.
#pragma once

#include "kernel/thread.h"

namespace kernel::hooks {

// A thread's effective urgency has changed. See libposix/appsched/.
inline void (*on_urgency_change)(Thread&);

// An interrupt handler begins or has ended; or, if scheduler::switches_are_watched, another thread has become
// the current one. See interrupt_clock.h and thread_sets.cpp in libposix/marte/.
inline void (*on_cpu_passed)();

} // namespace kernel::hooks
