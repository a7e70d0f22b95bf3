// What libposix/files/sharing.h means to the explorer and to the race detector.
#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/order.h"

extern "C" char __kernel_calls_start[], __template_text_end[];

namespace observe {

using kernel::CriticalSection;
using kernel::scheduler::current;

// A file is out of the explorer's sight, so a loop that uses one is never taken for an endless spin.
WRAP(void, before_use, (const char*), "_ZN5posix5files10before_useEPKc");
void wrap_before_use(const char* call) {
    if (!explore::in_control || kernel::scheduler::in_interrupt || explore::replays_first_format())
        return;
    machine::Frame in_program = machine::first_caller_outside(__kernel_calls_start, __template_text_end);
    explore::before_call(explore::Call::other, call, 0, in_program.instruction);
    explore::note_input();
}

WRAP(void, note_sending, (const void*), "_ZN5posix5files12note_sendingEPKv");
void wrap_note_sending(const void* channel) {
    races::release(CriticalSection(), current(), address_of(channel));
}

WRAP(void, note_receiving, (const void*), "_ZN5posix5files14note_receivingEPKv");
void wrap_note_receiving(const void* channel) {
    races::acquire(CriticalSection(), current(), address_of(channel));
}

} // namespace observe
