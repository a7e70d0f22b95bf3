// An operation is anything before which a schedule may switch threads.
#pragma once

#include <stdint.h>

namespace observe::explore {

// Counts one of the running thread's, with the time and the effort that it takes. Other threads may run.
void before_operation(uintptr_t place, bool noticeable, int64_t length, unsigned effort);

// Whether another thread could tell that the running one has done its last operation, and has not yet ended.
bool is_end_noticeable();

} // namespace observe::explore
