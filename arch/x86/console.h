// Output to the host, the serial port and the screen, and input from the port and the keyboard.
#pragma once

namespace x86 {

// The boot parameters say which of them to use, so they must have been read.
void start_console();

} // namespace x86
