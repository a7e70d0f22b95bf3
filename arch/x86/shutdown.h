// Stopping the machine. machine.h has power_off().
#pragma once

namespace x86 {

// Says why the kernel cannot run on this machine, and stops.
[[noreturn]] void refuse(const char* reason);

} // namespace x86
