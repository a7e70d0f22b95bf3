// What libposix/files/sharing.h means to the explorer and to the race detector.
#include "kernel/report/backtrace.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/explore/accounts.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/threads.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/order.h"

namespace observe {

using kernel::CriticalSection;
using kernel::scheduler::current;

// Other threads may have had their chance already: at a stream's lock, or in a wrapper of
// tools/runtime/library/.
WRAP(void, before_use, (const char*), "_ZN5posix5files10before_useEPKc");
void wrap_before_use(const char* call) {
    if (!explore::controls_caller())
        return;
    uintptr_t place = place_in_program();
    bool announced = explore::running->operation.place == place && blocks_run == 0;
    if (!announced && posix::self().library.locks_held == 0)
        explore::before_library_state(call, nullptr, place);
    explore::effects::touch_everything(); // it may wake a thread that waits in poll()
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
