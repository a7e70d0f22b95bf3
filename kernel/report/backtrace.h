// Which calls a thread is in the middle of.
#pragma once

#include "kernel/report/record.h"
#include "kernel/thread.h"

extern "C" char __kernel_calls_start[], __kernel_text_end[], __program_text_start[];

namespace observe {

// Return addresses, innermost first. Of a deep recursion it keeps both ends.
class Backtrace {
public:
    void add(uintptr_t address) { addresses_[slot(count_++)] = address; }
    void write_to(Record&) const;

private:
    static constexpr unsigned inner = 48, outer = 16;
    static unsigned slot(unsigned index) { return index < inner ? index : inner + index % outer; }

    unsigned count_ = 0;
    uintptr_t addresses_[inner + outer];
};

// The checked build follows frame pointers. The release build has none, and picks out whatever on the stack
// is an address in the code. The host works out which of those are calls that have not ended.
Backtrace backtrace(const kernel::Thread&, machine::Frame innermost);

// The second way, in either build. It also finds the caller of a function that has no frame pointer.
Backtrace scanned_backtrace(const kernel::Thread&, machine::Frame innermost);

// The rest of place_in_program(), for a call that came through a library or an interrupt.
uintptr_t place_beyond_libraries();

// The return address of the program's innermost call into the kernel or a library, or 0. Checked build only.
inline uintptr_t place_in_program() {
    machine::Frame caller = machine::first_caller_outside(__kernel_calls_start, __kernel_text_end);
    // Usually the program has called the kernel itself.
    bool direct = caller.instruction > reinterpret_cast<uintptr_t>(__program_text_start);
    return direct ? caller.instruction : place_beyond_libraries();
}

} // namespace observe
