#include "kernel/report/wording.h"

#include <string.h>

#include "kernel/report/slip.h"
#include "kernel/thread.h"

namespace observe {
namespace {

using kernel::ThreadState;
using kernel::WaitReason;
using machine::FaultKind;

// The first that fits is used.
constexpr Phrase phrases[] = {
    {"end", "cause", "ended by "},
    {"end", "status", ", with status "},
    {"panic", "rule", "the kernel broke its rule that "},
    {"memory", "deed", "memory error: a bad "},
    {"memory", "address", " of "},
    {"handler", "at", "in an interrupt handler, at "},
    {"stop", "at", "a non-maskable interrupt came at "},
    {"cycle", "thread", "deadlock: a cycle of mutexes is closed by thread "},
    {"abandoned", "thread", "warning: a mutex is left locked by the end of thread "},

    {"fault", "kind", "fault: bad read", int(FaultKind::read)},
    {"fault", "kind", "fault: bad write", int(FaultKind::write)},
    {"fault", "kind", "fault: write to a constant", int(FaultKind::read_only)},
    {"fault", "kind", "fault: stack overflow", int(FaultKind::stack_overflow)},
    {"fault", "kind", "fault: division by zero or overflow", int(FaultKind::division)},
    {"fault", "kind", "fault: floating-point error", int(FaultKind::floating_point)},
    {"fault", "kind", "fault: illegal instruction", int(FaultKind::instruction)},
    {"fault", "kind", "fault: protection violation", int(FaultKind::protection)},
    {"fault", "kind", "fault: breakpoint", int(FaultKind::breakpoint)},
    {"fault", "address", " at "},
    {"fault", "at", ", by the code at "},

    {"warning", "slip", "warning: scheduling attributes given without PTHREAD_EXPLICIT_SCHED",
     int(Slip::scheduling_ignored)},
    {"warning", "slip", "warning: unlock of a mutex that is not held", int(Slip::unlock_not_owner)},
    {"warning", "slip", "warning: wait on a condition without its mutex", int(Slip::wait_without_mutex)},
    {"warning", "slip", "warning: lock of a mutex from above its ceiling", int(Slip::lock_above_ceiling)},
    {"warning", "slip", "warning: use of an object that was never initialised", int(Slip::never_initialised)},
    {"warning", "slip", "warning: use of an object that was destroyed", int(Slip::used_after_destroy)},
    {"warning", "slip", "warning: use of a copy of an object", int(Slip::used_as_copy)},
    {"warning", "slip", "warning: an object in use is initialised", int(Slip::initialised_in_use)},
    {"warning", "slip", "warning: an object in use is destroyed", int(Slip::destroyed_in_use)},
    {"warning", "slip", "warning: join or detach of no thread", int(Slip::thread_unknown)},
    {"warning", "slip", "warning: join or detach of a joined thread", int(Slip::thread_joined)},
    {"warning", "slip", "warning: join or detach of a detached thread", int(Slip::thread_detached)},
    {"warning", "slip", "warning: a result on an ended thread's stack is taken", int(Slip::result_on_stack)},
    {"warning", "slip", "warning: lock in a signal handler", int(Slip::lock_in_handler)},
    {"warning", "slip", "warning: stream or heap used in a signal handler", int(Slip::library_in_handler)},
    {"warning", "thread", ", by thread "},

    {"thread", "number", "thread "},
    {"thread", "name", " "},
    {"thread", "state", " is ready", int(ThreadState::ready)},
    {"thread", "state", " is running", int(ThreadState::running)},
    {"thread", "state", " is suspended by its scheduler", int(ThreadState::suspended)},
    {"thread", "reason", " waits for a scheduler's answer", int(WaitReason::verdict)},
    {"thread", "reason", " waits for news of the threads that it schedules",
     int(WaitReason::scheduling_event)},
    {"thread", "reason", " waits for a sleep to end", int(WaitReason::sleep)},
    {"thread", "reason", " waits for a mutex", int(WaitReason::mutex)},
    {"thread", "reason", " waits for a semaphore", int(WaitReason::semaphore)},
    {"thread", "reason", " waits for a condition", int(WaitReason::condition)},
    {"thread", "reason", " waits for another thread to end", int(WaitReason::join)},
    {"thread", "reason", " waits for a read lock", int(WaitReason::read_lock)},
    {"thread", "reason", " waits for a write lock", int(WaitReason::write_lock)},
    {"thread", "reason", " waits for a barrier", int(WaitReason::barrier)},
    {"thread", "reason", " waits for pthread_once", int(WaitReason::once)},
    {"thread", "reason", " waits for a signal", int(WaitReason::signal)},
    {"thread", "reason", " waits for a message", int(WaitReason::message)},
    {"thread", "reason", " waits for room in a message queue", int(WaitReason::queue_space)},
    {"thread", "reason", " waits for input", int(WaitReason::input)},
    {"thread", "reason", " waits for an interrupt", int(WaitReason::interrupt)},
    {"thread", "reason", " waits for a notification", int(WaitReason::notification)},
    {"thread", "reason", " waits for something to read", int(WaitReason::readable)},
    {"thread", "reason", " waits for room in a pipe", int(WaitReason::writable)},
    {"thread", "owner", ", which is held by thread "},
};

} // namespace

const Phrase* phrase_for(const char* kind, const char* field, int value) {
    for (const Phrase& phrase : phrases)
        if (strcmp(phrase.kind, kind) == 0 && strcmp(phrase.field, field) == 0 &&
            (phrase.only_for == Phrase::any_value || phrase.only_for == value))
            return &phrase;
    return nullptr;
}

} // namespace observe
