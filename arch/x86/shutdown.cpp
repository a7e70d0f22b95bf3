#include "arch/x86/shutdown.h"

#include <string.h>

#include "arch/x86/instructions.h"
#include "machine.h"

namespace {

// QEMU's isa-debug-exit device, if there is one, ends QEMU with twice the value written, plus one.
constexpr uint16_t debug_exit_port = 0xf4;
constexpr uint8_t status_could_not_boot = 125;

void report(const char* text) { machine::write(machine::Stream::report, text, strlen(text)); }

} // namespace

void x86::refuse(const char* reason) {
    report(machine::hosted() ? "refuse " : "tharsis cannot start: ");
    report(reason);
    report("\n");
    machine::power_off(status_could_not_boot);
}

void machine::power_off(uint8_t status) {
    disable_interrupts();
    // The host still wants to read the memory, and ends QEMU itself.
    if (!hosted())
        x86::out(debug_exit_port, status);
    while (true)
        x86::halt();
}
