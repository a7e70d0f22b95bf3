#include "libposix/misuse/handlers.h"

#include "kernel/report/warnings.h"
#include "libposix/threads/pthread.h"

namespace posix::misuse {

bool handlers_have_run;

namespace {

using kernel::CriticalSection;
using kernel::Thread;

// How a signal found its receiver.
enum class Arrival : uint8_t {
    own_doing, // the thread raised it, unblocked it or faulted, so it could come nowhere else
    waiting,
    working,
};

struct Watch {
    unsigned thread;
    uintptr_t handler_returns_to;
    uint8_t signal; // whose handler is running, or 0
    Arrival arrival;
    uint8_t printing_signal; // whose handler has used a stream while the thread waited, or 0
    bool thread_prints_too;  // and since then the thread has used the library, with that signal unblocked
};

Watch& watch_of(const CriticalSection&, const Thread& thread) {
    constexpr unsigned capacity = 256; // threads that share a place only cost each other a warning
    static Watch watches[capacity];
    Watch& watch = watches[thread.number % capacity];
    if (watch.thread != thread.number) {
        watch = {};
        watch.thread = thread.number;
    }
    return watch;
}

// A handler may be left by longjmp, so only the chain of calls tells whether it is still running.
bool is_in_handler(Watch& watch) {
    constexpr unsigned deepest = 256;
    machine::Frame frame = machine::own_frame();
    for (unsigned depth = 0; watch.signal && depth < deepest; ++depth) {
        if (!machine::is_mapped(frame.frame_pointer) ||
            !machine::is_mapped(frame.frame_pointer + 2 * sizeof(uintptr_t) - 1))
            break;
        frame = machine::caller_of(frame);
        if (frame.instruction == watch.handler_returns_to)
            return true;
    }
    watch.signal = 0;
    return false;
}

} // namespace

void note_signal(const CriticalSection& critical, const Thread& receiver) {
    if (!kernel::checked_build || receiver.alert_pending)
        return;
    Arrival& arrival = watch_of(critical, receiver).arrival;
    if (receiver.state == kernel::ThreadState::blocked)
        arrival = Arrival::waiting;
    else if (&receiver == &self() && !kernel::scheduler::in_interrupt)
        arrival = Arrival::own_doing;
    else
        arrival = Arrival::working;
}

RunningHandler::RunningHandler(int signal) {
    if (!kernel::checked_build)
        return;
    CriticalSection critical;
    Watch& watch = watch_of(critical, self());
    handlers_have_run = true;
    if (is_in_handler(watch))
        outer_signal_ = watch.signal;
    else
        watch.handler_returns_to = machine::caller_of(machine::caller_of(machine::own_frame())).instruction;
    watch.signal = signal;
}

RunningHandler::~RunningHandler() {
    if (!kernel::checked_build)
        return;
    CriticalSection critical;
    Watch& watch = watch_of(critical, self());
    watch.signal = outer_signal_;
    watch.arrival = Arrival::own_doing;
}

void examine_lock(const void* lock) {
    CriticalSection critical;
    Watch& watch = watch_of(critical, self());
    if (!kernel::scheduler::in_interrupt && is_in_handler(watch))
        observe::warn(observe::Slip::lock_in_handler, lock, watch.signal);
}

// POSIX lets a handler print if it cannot have interrupted the library, and many small programs do just that:
// they raise a signal, or wait for it. So printing is let off until the two are seen to be able to meet.
void examine_library_call(bool uses_heap) {
    CriticalSection critical;
    if (kernel::scheduler::in_interrupt || self().library.locks_held > 0)
        return;
    Watch& watch = watch_of(critical, self());
    if (!is_in_handler(watch)) {
        if (watch.printing_signal && !(self().signals.blocked & bit_of(watch.printing_signal)))
            watch.thread_prints_too = true;
    } else if (uses_heap || watch.arrival == Arrival::working ||
               (watch.arrival == Arrival::waiting && watch.thread_prints_too)) {
        observe::warn(observe::Slip::library_in_handler, nullptr, watch.signal);
    } else if (watch.arrival == Arrival::waiting) {
        watch.printing_signal = watch.signal;
    }
}

} // namespace posix::misuse
