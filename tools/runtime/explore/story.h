// Tells the host the steps of a failing run: all of them if they are few, and otherwise those around each
// preemption and those at the end. These do nothing in any other run.
#pragma once

#include "tools/runtime/explore/schedule.h"
#include "tools/runtime/instrument/access.h"

namespace observe::explore::story {

// Each is about the running thread.
void tell_access(const Access&);
void note_written();
void tell_call(const char* name, uintptr_t object, uintptr_t place);
void tell_decision(const Decision&, uintptr_t place);
void tell_spin(uintptr_t place);
void tell_skip(uintptr_t place);
void tell_block();
void tell_end();

void finish();

} // namespace observe::explore::story
