// The console as a terminal: its modes, as <termios.h> names them, and its name.
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "libposix/console.h"
#include "libposix/errors.h"
#include "libposix/libc/files.h"

using namespace posix;

int tcgetattr(int file, termios* settings) {
    if (!isatty(file))
        return -1;
    console::Modes modes = console::modes();
    *settings = {};
    settings->c_iflag = ICRNL;
    settings->c_oflag = OPOST | ONLCR;
    settings->c_cflag = CS8 | CREAD;
    settings->c_lflag = ISIG | ECHOE | (modes.by_line ? ICANON : 0) | (modes.echo ? ECHO : 0);
    settings->c_cc[VINTR] = 'C' - '@';
    settings->c_cc[VEOF] = 'D' - '@';
    settings->c_cc[VMIN] = modes.needs_a_key;
    return 0;
}

int tcsetattr(int file, int when, const termios* settings) {
    if (!isatty(file))
        return -1;
    bool by_line = settings->c_lflag & ICANON;
    bool has_time_limit = !by_line && settings->c_cc[VMIN] == 0 && settings->c_cc[VTIME] != 0;
    if (when < TCSANOW || when > TCSAFLUSH || has_time_limit)
        return fail(EINVAL);
    console::set_modes({.by_line = by_line,
                        .echo = (settings->c_lflag & ECHO) != 0,
                        .blocking = console::modes().blocking,
                        .needs_a_key = settings->c_cc[VMIN] > 0});
    return 0;
}

void cfmakeraw(termios* settings) {
    settings->c_iflag = settings->c_oflag = settings->c_lflag = 0;
    settings->c_cc[VMIN] = 1;
    settings->c_cc[VTIME] = 0;
}

// Output is never queued, so there is none to wait for or to discard.
int tcdrain(int file) { return isatty(file) ? 0 : -1; }

int tcflush(int file, int which) {
    if (!isatty(file))
        return -1;
    if (which < TCIFLUSH || which > TCIOFLUSH)
        return fail(EINVAL);
    if (which == TCOFLUSH || !console::is_terminal(STDIN_FILENO))
        return 0;
    const kernel::Deadline at_once = {&kernel::monotonic_clock, kernel::no_time};
    char key = 0;
    size_t count = 1;
    while (count > 0 && console::wait_for_input(at_once, AfterHandler::wait_again) == WaitResult::woken)
        (void)console::read(&key, 1, count);
    return 0;
}

char* ttyname(int file) {
    static char names[][sizeof "/dev/stdout"] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    return isatty(file) ? names[standard_stream_of(file)] : nullptr;
}

int ttyname_r(int file, char* buffer, size_t size) {
    const char* name = ttyname(file);
    return !name ? errno : strlcpy(buffer, name, size) < size ? 0 : ERANGE;
}

// No one name opens the terminal for reading and writing. POSIX's answer to that is an empty one.
char* ctermid(char* buffer) {
    static char own[L_ctermid];
    char* name = buffer ? buffer : own;
    *name = '\0';
    return name;
}
