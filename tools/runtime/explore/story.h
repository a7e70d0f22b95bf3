// Tells the host the steps of a failing run: all of them if they are few, and otherwise those around each
// preemption and those at the end. These do nothing in any other run.
#pragma once

#include "kernel/thread.h"
#include "tools/runtime/explore/schedule.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::story {

// An access that is not `noticeable` is told if a rehearsal has shown that threads use that memory to
// communicate, as they do under a mutex.
void tell_access(const Access&, bool noticeable, bool waits_in_buffer);
void tell_range(const Access&, bool noticeable); // that a call of the C library uses
void note_written();

// Each is about the running thread.
void tell_call(const char* name, uintptr_t object, uintptr_t place);
void tell_start(const kernel::Thread& child);
void tell_decision(const Decision&, uintptr_t place);
void tell_spin(uintptr_t place);
void note_wake_up(); // from a condition
void tell_skip(uintptr_t place);
void tell_block();
void tell_acquisition(uintptr_t object, uintptr_t place); // after a wait
void tell_timeout(uintptr_t place);
void tell_end();

// These are about any thread.
void tell_overtaking(const kernel::Thread&, const kernel::Thread& victim);
void tell_flush(const kernel::Thread&, uintptr_t address, size_t size, uintptr_t place);

void finish();

} // namespace observe::explore::story
