// The one process: how it starts and how it ends.
#pragma once

#include "kernel/thread.h"

namespace posix {

// Starts main() in a thread of its own. The caller, on `boot_stack`, becomes the idle thread.
[[noreturn]] void run_program(kernel::Stack boot_stack);

} // namespace posix
