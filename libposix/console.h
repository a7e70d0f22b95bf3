// The console, as a program reads and writes it.
#pragma once

#include "libposix/blocking.h"

namespace posix::console {

// One thread's write is not mixed with another's. May block.
void write(machine::Stream, const char* bytes, size_t count);

// Returns 0 or an error number. A count of zero is the end of the input. A cancellation point.
int read(char* buffer, size_t size, size_t& count);

// `woken` means that a read would not block. A cancellation point.
WaitResult wait_for_input(const kernel::Deadline&, AfterHandler);

// For a thread that waits for other things as well, in a queue of its own. `on_key` must wake it, and it must
// then call wait_for_input(), to deal with the key.
bool has_input(const CriticalSection&);
WaitResult block_for_key(const CriticalSection&, kernel::WaitQueue&, const kernel::Deadline&);
extern void (*on_key)(const CriticalSection&);

struct Modes {
    bool by_line = true;
    bool echo = true;
    bool blocking = true;    // without it, a read that finds nothing fails
    bool needs_a_key = true; // without it, and unless by_line, such a read gives 0
};

Modes modes();
void set_modes(Modes);

bool is_terminal(int file);

} // namespace posix::console
