// The ways in which a run ends. Each tells the host, and stops the machine.
#pragma once

#include "machine.h"

namespace observe {

// `flush` writes out what the program has printed but the C library still holds. It must not block.
void set_output_rescue(void (*flush)());
void rescue_output();

[[noreturn]] void end_by_exit(int status);
[[noreturn]] void end_by_signal(int signal);
[[noreturn]] void end_by_fault(const machine::Fault&, int signal);
[[noreturn]] void end_by_memory_error(int status); // which a `memory` record has described
[[noreturn]] void end_by_endless_spin();           // only the explorer can tell

// The host asks for this at the time limit, and on Ctrl-C.
void end_on_request(const machine::Frame&, bool interrupts_were_on);

} // namespace observe
