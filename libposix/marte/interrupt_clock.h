// With --marte, an interrupt's time goes to a clock of its own, and not to the thread that it interrupts.
#pragma once

#include "kernel/thread.h"

namespace posix {

extern kernel::Clock interrupt_clock;

// For kernel::hooks::on_cpu_passed.
void charge_interrupts_apart();

} // namespace posix
