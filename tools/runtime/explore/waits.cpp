#include "tools/runtime/explore/waits.h"

#include "kernel/semaphore.h"
#include "libposix/defaults.h"
#include "libposix/sync/mutex.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/order.h"

namespace observe::explore {
namespace {

using kernel::Thread;

const posix::PosixMutex& mutex_at(uintptr_t address) {
    return *reinterpret_cast<const posix::PosixMutex*>(address);
}

// One that has a protocol serves them in order, and one that checks for errors looks for a cycle among them.
bool ignores_waiters(const posix::PosixMutex& mutex) {
    return !races::is_library_lock(&mutex) && mutex.core.protocol() == kernel::Protocol::none &&
           mutex.type != PTHREAD_MUTEX_ERRORCHECK && !posix::defaults.default_mutex_checks_errors;
}

} // namespace

bool Wait::is_closed() const {
    switch (want) {
    case Want::mutex:
        return reinterpret_cast<const kernel::Mutex*>(object)->owner();
    case Want::unit:
        return reinterpret_cast<const kernel::Semaphore*>(object)->count() == 0;
    case Want::end_of_thread:
        return thread_numbered(object);
    default:
        return false;
    }
}

bool Wait::holds_up(const Thread& thread) const {
    if (!patient || !is_closed())
        return false;
    if (want == Want::end_of_thread)
        return object != thread.number && !static_cast<posix::Pthread*>(thread_numbered(object))->detached;
    return want != Want::mutex || reinterpret_cast<const kernel::Mutex*>(object)->owner() != &thread;
}

Wait wait_of(const Thread& thread) {
    if (thread.wanted_mutex)
        return {Want::mutex, address_of(thread.wanted_mutex), !thread.may_give_up};
    const Operation& operation = controlled[thread].operation;
    if (thread.state != kernel::ThreadState::blocked)
        return {operation.want, operation.object, operation.patient};
    switch (thread.wait_reason) {
    case kernel::WaitReason::semaphore: // whose queue is at its start
        return {Want::unit, address_of(thread.waiting_in), !thread.timeout.armed()};
    case kernel::WaitReason::join:
        return {Want::end_of_thread, operation.object, !thread.timeout.armed()};
    default:
        return {};
    }
}

bool is_traceless(const Wait& wait) {
    if (wait.want == Want::nothing || !wait.patient || run->findings.disturbs_waits)
        return false;
    if (wait.want == Want::end_of_thread)
        return true;
    return !run->rules.fair && !run->findings.real_time && !run->findings.has_ceilings &&
           (wait.want == Want::unit || ignores_waiters(mutex_at(wait.object)));
}

} // namespace observe::explore
