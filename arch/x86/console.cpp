// The console. Under the `tharsis` command it is the link to the host. Booted on its own, from a CD for
// instance, it is the screen and keyboard together with the serial port.
#include "arch/x86/console.h"

#include "arch/x86/host_link.h"
#include "arch/x86/keyboard.h"
#include "arch/x86/screen.h"
#include "arch/x86/serial.h"
#include "machine.h"

namespace {

bool screen_in_use;
bool screen_cleared;

void put(uint8_t byte) {
    if (!machine::hosted()) {
        if (byte == '\n')
            x86::serial::send('\r');
        x86::serial::send(byte);
    }
    if (screen_in_use)
        x86::screen::put(byte);
}

} // namespace

void x86::start_console() {
    serial::initialise();
    machine::use_screen(!machine::hosted() || machine::number_parameter("window"));
}

void machine::use_screen(bool wanted) {
    InterruptState saved = disable_interrupts();
    if (wanted && !screen_cleared) {
        x86::screen::clear();
        screen_cleared = true;
    }
    screen_in_use = wanted;
    restore_interrupts(saved);
}

void machine::write(Stream stream, const char* bytes, size_t count) {
    if (hosted()) {
        x86::host_link::send(stream, bytes, count);
        if (stream == Stream::report || !screen_in_use)
            return;
    }
    // Interrupts are off for one byte at a time, so a long write does not delay an urgent thread.
    for (size_t index = 0; index < count; ++index) {
        uint8_t byte = bytes[index];
        InterruptState saved = disable_interrupts();
        put(byte);
        if (screen_in_use && index == count - 1)
            x86::screen::show_cursor();
        restore_interrupts(saved);
    }
}

machine::Input machine::poll_input() {
    uint8_t byte = 0;
    if (hosted()) {
        if (Input input = x86::host_link::receive(); input.kind != Input::none)
            return input;
    } else if (x86::serial::receive(byte)) {
        return {Input::typed, byte == '\r' ? '\n' : char(byte)};
    }
    char key = x86::keyboard::poll();
    return {key ? Input::typed : Input::none, key};
}

void machine::enable_input_interrupts() {
    x86::serial::enable_receive_interrupt();
    for (unsigned line : input_lines)
        set_line_masked(line, false);
}
