// Read-write locks.
#include "kernel/read_write_lock.h"

#include "kernel/report/warnings.h"
#include "libposix/attributes.h"
#include "libposix/blocking.h"
#include "libposix/misuse/handlers.h"
#include "libposix/objects.h"
#include "libposix/time/clocks.h"

using namespace posix;
using kernel::ReadWriteLock;
using Access = ReadWriteLock::Access;

namespace {

ReadWriteLock& lock_in(pthread_rwlock_t* storage) { return object_in<ReadWriteLock>(storage); }

int lock(pthread_rwlock_t* storage, Access access, const Timeout& timeout) {
    ReadWriteLock& lock = lock_in(storage);
    misuse::check_lock(&lock);
    if (lock.writer() == &self())
        return EDEADLK;
    return timeout.error_for(wait_through_signals(
        [&](const CriticalSection& critical) { return lock.lock(critical, access, timeout.deadline); }));
}

int lock_until(pthread_rwlock_t* storage, Access access, clockid_t clock, const timespec* time) {
    return is_timeout_clock(clock) ? lock(storage, access, Timeout::at(clock, time)) : EINVAL;
}

int try_lock(pthread_rwlock_t* storage, Access access) {
    CriticalSection critical;
    return lock_in(storage).try_lock(critical, access) ? 0 : EBUSY;
}

} // namespace

int pthread_rwlock_init(pthread_rwlock_t* storage, const pthread_rwlockattr_t* attributes) {
    if (attributes && !is_valid(attributes))
        return EINVAL;
    lock_in(storage) =
        ReadWriteLock(attributes && attributes->__kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    announce(storage, kernel::WaitReason::read_lock);
    return 0;
}

int pthread_rwlock_destroy(pthread_rwlock_t* storage) {
    CriticalSection critical;
    const ReadWriteLock& lock = lock_in(storage);
    return lock.writer() || lock.readers() > 0 || lock.has_waiters() ? EBUSY : 0;
}

int pthread_rwlock_rdlock(pthread_rwlock_t* storage) { return lock(storage, Access::read, no_timeout); }
int pthread_rwlock_wrlock(pthread_rwlock_t* storage) { return lock(storage, Access::write, no_timeout); }
int pthread_rwlock_tryrdlock(pthread_rwlock_t* storage) { return try_lock(storage, Access::read); }
int pthread_rwlock_trywrlock(pthread_rwlock_t* storage) { return try_lock(storage, Access::write); }

int pthread_rwlock_timedrdlock(pthread_rwlock_t* storage, const timespec* time) {
    return lock_until(storage, Access::read, CLOCK_REALTIME, time);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t* storage, const timespec* time) {
    return lock_until(storage, Access::write, CLOCK_REALTIME, time);
}

int pthread_rwlock_clockrdlock(pthread_rwlock_t* storage, clockid_t clock, const timespec* time) {
    return lock_until(storage, Access::read, clock, time);
}

int pthread_rwlock_clockwrlock(pthread_rwlock_t* storage, clockid_t clock, const timespec* time) {
    return lock_until(storage, Access::write, clock, time);
}

int pthread_rwlock_unlock(pthread_rwlock_t* storage) {
    CriticalSection critical;
    ReadWriteLock& lock = lock_in(storage);
    // The readers are only counted, so one thread can undo another's read lock.
    if (lock.writer() != &self() && lock.readers() == 0) {
        observe::warn(observe::Slip::unlock_not_owner, &lock, lock.writer() ? lock.writer()->number : 0);
        return EPERM;
    }
    lock.unlock(critical);
    return 0;
}

int pthread_rwlockattr_init(pthread_rwlockattr_t* attributes) {
    *attributes = {valid_mark, PTHREAD_PROCESS_PRIVATE, PTHREAD_RWLOCK_PREFER_READER_NP};
    return 0;
}

int pthread_rwlockattr_destroy(pthread_rwlockattr_t* attributes) { return destroy_attributes(attributes); }

int pthread_rwlockattr_getpshared(const pthread_rwlockattr_t* attributes, int* shared) {
    return get_attribute(attributes, &pthread_rwlockattr_t::__shared, shared);
}

int pthread_rwlockattr_setpshared(pthread_rwlockattr_t* attributes, int shared) {
    return set_shared(attributes, shared);
}

int pthread_rwlockattr_getkind_np(const pthread_rwlockattr_t* attributes, int* kind) {
    return get_attribute(attributes, &pthread_rwlockattr_t::__kind, kind);
}

int pthread_rwlockattr_setkind_np(pthread_rwlockattr_t* attributes, int kind) {
    return set_attribute(attributes, &pthread_rwlockattr_t::__kind, kind,
                         kind >= PTHREAD_RWLOCK_PREFER_READER_NP &&
                             kind <= PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
}
