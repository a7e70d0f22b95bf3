#include "libposix/sync/mutex.h"

#include "kernel/report/warnings.h"
#include "libposix/attributes.h"
#include "libposix/blocking.h"
#include "libposix/defaults.h"
#include "libposix/misuse/objects.h"
#include "libposix/time/timeout.h"

using namespace posix;
using kernel::Consistency;
using kernel::Protocol;

namespace {

static_assert(offsetof(PosixMutex, type) == offsetof(pthread_mutex_t, __type),
              "the static initialisers set it");
static_assert(int(Protocol::inherit) == PTHREAD_PRIO_INHERIT &&
              int(Protocol::protect) == PTHREAD_PRIO_PROTECT);

bool checks_errors(const PosixMutex& mutex) {
    return mutex.type == PTHREAD_MUTEX_ERRORCHECK ||
           (mutex.type == PTHREAD_MUTEX_DEFAULT && defaults.default_mutex_checks_errors);
}

int refuse(PosixMutex& mutex) {
    if (is_mutex(mutex))
        observe::warn(observe::Slip::lock_above_ceiling, &mutex, int(mutex.core.ceiling()));
    return EINVAL;
}

bool is_relock(const PosixMutex& mutex) {
    return mutex.core.owner() == &self() && mutex.type == PTHREAD_MUTEX_RECURSIVE;
}

int relock(PosixMutex& mutex) {
    if (mutex.relocks == UINT16_MAX)
        return EAGAIN;
    ++mutex.relocks;
    return 0;
}

// A timed wait ends by itself, so for one of those only locking the same mutex twice is an error.
bool is_deadlock(const CriticalSection& critical, const PosixMutex& mutex, const Timeout& timeout) {
    return mutex.core.owner() == &self() ||
           (timeout.deadline.is_never() && mutex.core.would_deadlock(critical, self()));
}

int acquire(PosixMutex& mutex, const Timeout& timeout) {
    CriticalSection critical;
    while (true) {
        if (mutex.core.owner() && checks_errors(mutex) && is_deadlock(critical, mutex, timeout))
            return EDEADLK;
        if (mutex.core.owner() && is_relock(mutex))
            return relock(mutex);
        WaitResult result = mutex.core.lock(critical, timeout.deadline);
        if (result == WaitResult::woken)
            return check_consistency(critical, mutex);
        if (result == WaitResult::timed_out)
            return timeout.error;
        kernel::alerts::take(); // a signal's handler runs, and the wait goes on
    }
}

} // namespace

int posix::report_dead_owner(const CriticalSection& critical, PosixMutex& mutex) {
    mutex.relocks = 0;
    if (mutex.core.consistency == Consistency::owner_died)
        return EOWNERDEAD;
    mutex.core.unlock(critical); // which passes the news on to the next waiter
    return ENOTRECOVERABLE;
}

int pthread_mutex_init(pthread_mutex_t* storage, const pthread_mutexattr_t* attributes) {
    if (!storage || (attributes && !is_valid(attributes)))
        return EINVAL;
    PosixMutex& mutex = mutex_in(storage);
    misuse::check_initialisation(mutex);
    for (const kernel::Mutex* held = self().listed_mutexes; held; held = held->next_listed())
        if (held == &mutex.core)
            return EBUSY;
    mutex = {};
    if (attributes) {
        mutex.type = attributes->__type;
        mutex.core =
            kernel::Mutex(Protocol(attributes->__protocol), attributes->__robust == PTHREAD_MUTEX_ROBUST,
                          to_kernel_priority(attributes->__ceiling),
                          kernel::PreemptionLevel(attributes->__preemption_level));
    }
    misuse::seal(mutex);
    announce(storage, kernel::WaitReason::mutex);
    if (mutex.core.protocol() == Protocol::protect &&
        mutex.core.level() != kernel::PreemptionLevel::highest) {
        CriticalSection critical;
        kernel::event(kernel::Event::level_set, self(), storage, uintptr_t(mutex.core.level()));
    }
    return 0;
}

int pthread_mutex_destroy(pthread_mutex_t* storage) {
    CriticalSection critical;
    if (!storage)
        return EINVAL;
    PosixMutex& mutex = mutex_in(storage);
    misuse::check_destruction(mutex);
    if (!is_mutex(mutex))
        return EINVAL;
    if (mutex.core.owner() || !mutex.core.waiters().empty())
        return EBUSY;
    mutex = {{}, PosixMutex::destroyed, 0, 0};
    return 0;
}

int pthread_mutex_lock(pthread_mutex_t* storage) {
    PosixMutex& mutex = mutex_in(storage);
    return may_lock(misuse::checked(mutex)) ? acquire(mutex, no_timeout) : refuse(mutex);
}

int pthread_mutex_unlock(pthread_mutex_t* storage) {
    PosixMutex& mutex = mutex_in(storage);
    CriticalSection critical;
    if (mutex.core.owner() != &self()) {
        misuse::check_use(mutex);
        if (!is_mutex(mutex))
            return EINVAL;
        observe::warn(observe::Slip::unlock_not_owner, &mutex,
                      mutex.core.owner() ? mutex.core.owner()->number : 0);
        return EPERM;
    }
    if (mutex.relocks > 0) {
        --mutex.relocks;
        return 0;
    }
    if (mutex.core.consistency == Consistency::owner_died)
        mutex.core.consistency = Consistency::not_recoverable;
    mutex.core.unlock(critical);
    return 0;
}

int pthread_mutex_trylock(pthread_mutex_t* storage) {
    PosixMutex& mutex = mutex_in(storage);
    misuse::check_use(mutex);
    if (!may_lock(mutex))
        return refuse(mutex);
    CriticalSection critical;
    if (is_relock(mutex))
        return relock(mutex);
    return mutex.core.try_lock(critical) ? check_consistency(critical, mutex) : EBUSY;
}

int pthread_mutex_timedlock(pthread_mutex_t* storage, const timespec* time) {
    return pthread_mutex_clocklock(storage, CLOCK_REALTIME, time);
}

int pthread_mutex_clocklock(pthread_mutex_t* storage, clockid_t clock, const timespec* time) {
    PosixMutex& mutex = mutex_in(storage);
    if (!is_timeout_clock(clock))
        return EINVAL;
    return may_lock(misuse::checked(mutex)) ? acquire(mutex, Timeout::at(clock, time)) : refuse(mutex);
}

int pthread_mutex_consistent(pthread_mutex_t* storage) {
    kernel::Mutex& mutex = mutex_in(storage).core;
    if (mutex.owner() != &self() || mutex.consistency != Consistency::owner_died)
        return EINVAL;
    mutex.consistency = Consistency::consistent;
    return 0;
}

int pthread_mutex_getprioceiling(const pthread_mutex_t* storage, int* ceiling) {
    const auto& mutex = object_in<const PosixMutex>(storage);
    if (!is_mutex(mutex) || mutex.core.protocol() != Protocol::protect)
        return EINVAL;
    *ceiling = from_kernel_priority(mutex.core.ceiling());
    return 0;
}

// The caller locks the mutex for this, unless it has it already. It may be above the old ceiling.
int pthread_mutex_setprioceiling(pthread_mutex_t* storage, int ceiling, int* old_ceiling) {
    PosixMutex& mutex = mutex_in(storage);
    if (!is_mutex(mutex) || mutex.core.protocol() != Protocol::protect || !is_real_time_priority(ceiling))
        return EINVAL;
    bool already_owner = mutex.core.owner() == &self();
    if (already_owner && mutex.type == PTHREAD_MUTEX_ERRORCHECK)
        return EDEADLK;
    if (int error = already_owner ? 0 : acquire(mutex, no_timeout))
        return error;

    CriticalSection critical;
    if (old_ceiling)
        *old_ceiling = from_kernel_priority(mutex.core.ceiling());
    mutex.core.set_ceiling(critical, to_kernel_priority(ceiling));
    if (!already_owner)
        mutex.core.release(critical);
    kernel::scheduler::reschedule(critical);
    return 0;
}
