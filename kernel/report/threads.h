// Tells the host what every thread is doing.
#pragma once

#include "kernel/thread.h"

namespace observe {

// `running_at` is where the running thread is. The others are where they were suspended.
void describe_thread(const kernel::CriticalSection&, const kernel::Thread&, const machine::Frame& running_at);
void describe_all_threads(const kernel::CriticalSection&, const machine::Frame& running_at);

} // namespace observe
