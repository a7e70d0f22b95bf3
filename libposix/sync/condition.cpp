// Condition variables.
#include "kernel/condition.h"

#include "kernel/report/warnings.h"
#include "libposix/attributes.h"
#include "libposix/blocking.h"
#include "libposix/misuse/objects.h"
#include "libposix/sync/mutex.h"
#include "libposix/time/timeout.h"

namespace posix {

struct PosixCondition {
    static constexpr kernel::WaitReason kind = kernel::WaitReason::condition;

    kernel::Condition core;
    bool monotonic;
    misuse::Seal seal;
};

} // namespace posix

using namespace posix;

namespace {

PosixCondition& condition_in(pthread_cond_t* storage) { return object_in<PosixCondition>(storage); }

void relock_after_handlers(kernel::Mutex& mutex) {
    kernel::alerts::take();
    (void)wait_through_signals([&](const CriticalSection& critical) { return mutex.lock(critical); });
}

// However the wait ends, the caller has the mutex again when this returns. Handlers run without it.
WaitResult wait_and_relock(kernel::Condition& condition, kernel::Mutex& mutex,
                           const kernel::Deadline& deadline) {
    WaitResult result = WaitResult::interrupted;
    {
        CriticalSection critical;
        if (self().cancellation.is_due())
            return result;
        result = condition.wait(critical, mutex, deadline);
        // With a handler to run it would join the mutex's queue only to leave again, shaking up priorities.
        bool handlers_first = self().alert_pending && !self().wanted_mutex;
        if (!handlers_first && mutex.lock(critical) == WaitResult::woken)
            return result;
    }
    relock_after_handlers(mutex);

    return result;
}

int wait(PosixCondition& condition, PosixMutex& mutex, const kernel::Deadline& deadline) {
    Pthread& thread = self();
    misuse::check_use(condition);
    if (mutex.core.owner() != &thread) {
        misuse::check_use(mutex);
        observe::warn(observe::Slip::wait_without_mutex, &mutex);
        return EPERM;
    }
    if (condition.core.has_waiters() && condition.core.mutex() != &mutex.core)
        return EINVAL;

    uint16_t relocks = mutex.relocks;
    mutex.relocks = 0;
    thread.cancellation.in_condition_wait = true;
    WaitResult result = wait_and_relock(condition.core, mutex.core, deadline);
    thread.cancellation.in_condition_wait = false;
    mutex.relocks = relocks;

    // A thread that has used up a signal must return, or that signal would be lost to the other waiters.
    if (result != WaitResult::woken || thread.cancellation.asynchronous)
        test_cancel();
    // Unlike a new owner, the caller holds a recursive mutex as many times as it did before.
    if (mutex.core.consistency != kernel::Consistency::consistent)
        return mutex.core.consistency == kernel::Consistency::owner_died
                   ? EOWNERDEAD
                   : report_dead_owner(CriticalSection(), mutex);
    // After a handler this is a spurious wake-up, as POSIX allows: a signal may have been missed meanwhile.
    return result == WaitResult::timed_out ? ETIMEDOUT : 0;
}

} // namespace

int pthread_cond_init(pthread_cond_t* storage, const pthread_condattr_t* attributes) {
    if (!storage || (attributes && !is_valid(attributes)))
        return EINVAL;
    PosixCondition& condition = condition_in(storage);
    misuse::check_initialisation(condition);
    condition = {{}, attributes && attributes->__clock == CLOCK_MONOTONIC, 0};
    misuse::seal(condition);
    announce(storage, kernel::WaitReason::condition);
    return 0;
}

int pthread_cond_destroy(pthread_cond_t* storage) {
    if (!storage)
        return EINVAL;
    misuse::check_destruction(condition_in(storage));
    return condition_in(storage).core.has_waiters() ? EBUSY : 0;
}

int pthread_cond_wait(pthread_cond_t* storage, pthread_mutex_t* mutex) {
    return wait(condition_in(storage), mutex_in(mutex), kernel::never);
}

int pthread_cond_timedwait(pthread_cond_t* storage, pthread_mutex_t* mutex, const timespec* time) {
    return pthread_cond_clockwait(storage, mutex,
                                  condition_in(storage).monotonic ? CLOCK_MONOTONIC : CLOCK_REALTIME, time);
}

int pthread_cond_clockwait(pthread_cond_t* storage, pthread_mutex_t* mutex, clockid_t clock,
                           const timespec* time) {
    Timeout timeout = Timeout::at(clock, time);
    return timeout.error == EINVAL ? EINVAL : wait(condition_in(storage), mutex_in(mutex), timeout.deadline);
}

int pthread_cond_signal(pthread_cond_t* storage) {
    misuse::check_use(condition_in(storage));
    condition_in(storage).core.signal();
    return 0;
}

int pthread_cond_broadcast(pthread_cond_t* storage) {
    misuse::check_use(condition_in(storage));
    condition_in(storage).core.broadcast();
    return 0;
}

int pthread_condattr_init(pthread_condattr_t* attributes) {
    *attributes = {valid_mark, CLOCK_REALTIME, PTHREAD_PROCESS_PRIVATE};
    return 0;
}

int pthread_condattr_destroy(pthread_condattr_t* attributes) { return destroy_attributes(attributes); }

int pthread_condattr_getclock(const pthread_condattr_t* attributes, clockid_t* clock) {
    return get_attribute(attributes, &pthread_condattr_t::__clock, clock);
}

int pthread_condattr_setclock(pthread_condattr_t* attributes, clockid_t clock) {
    return set_attribute(attributes, &pthread_condattr_t::__clock, int(clock), is_timeout_clock(clock));
}

int pthread_condattr_getpshared(const pthread_condattr_t* attributes, int* shared) {
    return get_attribute(attributes, &pthread_condattr_t::__shared, shared);
}

int pthread_condattr_setpshared(pthread_condattr_t* attributes, int shared) {
    return set_shared(attributes, shared);
}
