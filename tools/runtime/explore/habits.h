// Learns how the threads use objects that have no owner: who takes from each, who gives back, and who wakes.
// What lasts from run to run is in `Findings::usages`. circles.h says what is concluded from it.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore::habits {

void begin_thread(const kernel::Thread&);
void note_semaphore(uintptr_t semaphore);
void note_taken(const kernel::Thread&, uintptr_t object); // a read-write lock, or a once to run
void note_unit_taken(const kernel::Thread&, uintptr_t semaphore);
void note_given_back(const kernel::Thread&, uintptr_t object);
void note_post(uintptr_t semaphore);
void note_waker(uintptr_t object);
void note_block(uintptr_t queue);
void note_locked();
void suppose_posted(uintptr_t semaphore); // before a wait on it, in a run that supposes
bool holds(const kernel::Thread&, uintptr_t object);

// Whether it has slept, or waited with a time limit, since it last got a lock or a unit.
bool has_dozed(const kernel::Thread&);

} // namespace observe::explore::habits
