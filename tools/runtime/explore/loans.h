// Variables on one thread's stack that another thread uses. It is no data race to use one after its function
// has returned, but it is an error, and so the order of the use and the return matters.
#pragma once

#include <stdint.h>

namespace observe::explore::loans {

// The running thread uses this memory, whosever it is.
void note_use(uintptr_t address);

// All that the running thread had on its stack below `frame` is gone.
void note_return(uintptr_t frame);

} // namespace observe::explore::loans
